-- One row for each student and meeting in each version.
CREATE VIEW student_schedule AS
SELECT
    t.code AS term, v.number AS version, v.is_published, v.is_latest,
    who.code AS student,
    (
        SELECT x.name FROM student_data x
        WHERE x.term_id = v.term_id AND x.student_id = who.id AND v.revision BETWEEN x.first_revision AND x.last_revision
    ) AS student_name,
    c.code AS course, s.code AS section, m.number AS meeting,
    w.days, w.start_time, w.end_time, b.code AS building, r.code AS room,
    (
        SELECT x.title FROM course_data x
        WHERE x.term_id = v.term_id AND x.course_id = c.id AND v.revision BETWEEN x.first_revision AND x.last_revision
    ) AS title,
    coalesce(md.start_date, td.start_date) AS start_date, coalesce(md.end_date, td.end_date) AS end_date,
    (
        SELECT x.class_id FROM section_data x
        WHERE x.term_id = v.term_id AND x.section_id = s.id AND v.revision BETWEEN x.first_revision AND x.last_revision
    ) AS class_id
FROM version v
JOIN term t ON t.id = v.term_id
JOIN enrollment e ON e.version_id = v.id
JOIN student who ON who.id = e.student_id
JOIN section s ON s.id = e.section_id
JOIN course c ON c.id = s.course_id
JOIN meeting m ON m.section_id = s.id
JOIN placement p ON p.version_id = v.id AND p.meeting_id = m.id
LEFT JOIN weekly_time w ON w.id = p.weekly_time_id
LEFT JOIN room r ON r.id = p.room_id
LEFT JOIN building b ON b.id = r.building_id
LEFT JOIN term_data td ON td.term_id = v.term_id
    AND v.revision BETWEEN td.first_revision AND td.last_revision
LEFT JOIN meeting_data md ON md.term_id = v.term_id AND md.meeting_id = m.id
    AND v.revision BETWEEN md.first_revision AND md.last_revision;
