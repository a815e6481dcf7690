-- Courses with the most unmet requests.
-- :term        The term's code.
-- :version?    The version. If NULL, the latest.
SELECT course, count(*) AS unmet, count(CASE WHEN priority = 'required' THEN 1 END) AS unmet_required
FROM unmet_requests
WHERE term = :term AND version = (
    SELECT coalesce(CAST(:version AS integer), max(version)) FROM schedule_versions WHERE term = :term
)
GROUP BY course
ORDER BY unmet DESC, course;
