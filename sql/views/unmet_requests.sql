-- One row for each request that a version doesn't meet. A registration with no request counts as required.
CREATE VIEW unmet_requests AS
SELECT
    t.code AS term, v.number AS version, v.is_published, v.is_latest,
    who.code AS student, c.code AS course, u.reason, coalesce(q.priority, 'required') AS priority
FROM version v
JOIN term t ON t.id = v.term_id
JOIN unmet_request u ON u.version_id = v.id
JOIN student who ON who.id = u.student_id
JOIN course c ON c.id = u.course_id
LEFT JOIN request q ON q.term_id = v.term_id AND q.student_id = who.id AND q.course_id = c.id
    AND v.revision BETWEEN q.first_revision AND q.last_revision;
