-- Pairs of courses that clash for the most students.
-- A student counts if they sit in both at once, or if they sit in one and were refused the other,
-- which has a component whose every section clashes with theirs.
-- :term        The term's code.
-- :version?    The version. If NULL, the latest.
WITH RECURSIVE weekday (ordinal, letter) AS (
    VALUES (1, 'M'), (2, 'T'), (3, 'W'), (4, 'R'), (5, 'F'), (6, 'S'), (7, 'U')
),
meetings AS (
    SELECT course, section, component, days, start_minute, end_minute, start_date, end_date, weeks
    FROM meeting_schedule
    WHERE term = :term AND days IS NOT NULL AND version = (
        SELECT coalesce(CAST(:version AS integer), max(version)) FROM schedule_versions WHERE term = :term
    )
),
term_week (ordinal) AS (
    SELECT 1 UNION ALL
    SELECT ordinal + 1 FROM term_week WHERE ordinal < (SELECT max(length(weeks)) FROM meetings)
),
seated AS (
    SELECT DISTINCT student, course, section
    FROM student_schedule
    WHERE term = :term AND version = (
        SELECT coalesce(CAST(:version AS integer), max(version)) FROM schedule_versions WHERE term = :term
    )
),
components AS (
    SELECT course, component, count(DISTINCT section) AS sections FROM meetings GROUP BY course, component
),
-- The sections that each student has or wanted. `sections` of them must clash for the student to count.
wanted AS (
    SELECT student, course, section, section AS choice, 1 AS sections FROM seated
    UNION ALL
    SELECT u.student, u.course, m.section, m.component, c.sections
    FROM unmet_requests u
    JOIN components c ON c.course = u.course
    JOIN meetings m ON m.course = c.course AND m.component = c.component
    WHERE u.term = :term AND u.version = (
        SELECT coalesce(CAST(:version AS integer), max(version)) FROM schedule_versions WHERE term = :term
    )
),
clashes AS (
    SELECT
        s.student,
        CASE WHEN s.course < w.course THEN s.course ELSE w.course END AS course,
        CASE WHEN s.course < w.course THEN w.course ELSE s.course END AS other_course
    FROM seated s
    JOIN wanted w ON w.student = s.student AND w.course <> s.course
    JOIN meetings a ON a.course = s.course AND a.section = s.section
    JOIN meetings b ON b.course = w.course AND b.section = w.section
    WHERE a.start_minute < b.end_minute AND b.start_minute < a.end_minute
        AND a.start_date <= b.end_date AND b.start_date <= a.end_date
        AND EXISTS (
            SELECT 1 FROM weekday WHERE a.days LIKE '%' || letter || '%' AND b.days LIKE '%' || letter || '%'
        )
        AND (a.weeks = '' OR b.weeks = '' OR EXISTS (
            SELECT 1 FROM term_week WHERE substr(a.weeks, ordinal, 1) = '1' AND substr(b.weeks, ordinal, 1) = '1'
        ))
    GROUP BY s.student, s.course, w.course, w.choice, w.sections
    HAVING count(DISTINCT w.section) = w.sections
)
SELECT course, other_course, count(DISTINCT student) AS students
FROM clashes
GROUP BY course, other_course
ORDER BY students DESC, course, other_course;
