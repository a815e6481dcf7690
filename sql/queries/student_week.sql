-- A student's week, day by day.
-- :term        The term's code.
-- :student     The student's code.
-- :version?    The version. If NULL, the latest.
WITH weekday (ordinal, letter) AS (
    VALUES (1, 'M'), (2, 'T'), (3, 'W'), (4, 'R'), (5, 'F'), (6, 'S'), (7, 'U')
)
SELECT
    d.letter AS weekday, m.start_time, m.end_time, m.course, m.section, m.title, m.building, m.room,
    m.start_date, m.end_date, m.class_id
FROM student_schedule m
LEFT JOIN weekday d ON m.days LIKE '%' || d.letter || '%'
WHERE m.term = :term AND m.student = :student AND m.version = (
    SELECT coalesce(CAST(:version AS integer), max(version)) FROM schedule_versions WHERE term = :term
)
ORDER BY coalesce(d.ordinal, 8), m.start_time, m.course, m.section, m.meeting;
