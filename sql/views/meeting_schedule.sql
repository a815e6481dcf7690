-- One row for each meeting in each version. The time and room are NULL where it has none.
-- PostgreSQL reorders only the first eight tables, so those that people filter by come first.
-- A single column is a subquery, since each join more slows its planning.
CREATE VIEW meeting_schedule AS
SELECT
    t.code AS term, v.number AS version, v.is_published, v.is_latest,
    c.code AS course, s.code AS section, m.number AS meeting,
    w.days, w.start_time, w.end_time, b.code AS building, r.code AS room,
    (
        SELECT x.title FROM course_data x
        WHERE x.term_id = v.term_id AND x.course_id = c.id AND v.revision BETWEEN x.first_revision AND x.last_revision
    ) AS title,
    (
        SELECT (SELECT code FROM department WHERE id = x.department_id) FROM course_data x
        WHERE x.term_id = v.term_id AND x.course_id = c.id AND v.revision BETWEEN x.first_revision AND x.last_revision
    ) AS department,
    sd.component, md.cross_list,
    CASE
        WHEN coalesce(sd.seat_limit, 0) > coalesce(sd.enrolled, 0) THEN sd.seat_limit
        ELSE coalesce(sd.enrolled, 0)
    END AS seats,
    (
        SELECT x.capacity FROM room_data x
        WHERE x.term_id = v.term_id AND x.room_id = r.id AND v.revision BETWEEN x.first_revision AND x.last_revision
    ) AS capacity,
    coalesce(md.start_date, td.start_date) AS start_date, coalesce(md.end_date, td.end_date) AS end_date,
    w.weeks, w.start_minute, w.end_minute, p.unplaced_reason, sd.class_id
FROM version v
JOIN term t ON t.id = v.term_id
JOIN placement p ON p.version_id = v.id
LEFT JOIN room r ON r.id = p.room_id
LEFT JOIN building b ON b.id = r.building_id
JOIN meeting m ON m.id = p.meeting_id
JOIN section s ON s.id = m.section_id
JOIN course c ON c.id = s.course_id
LEFT JOIN weekly_time w ON w.id = p.weekly_time_id
LEFT JOIN term_data td ON td.term_id = v.term_id
    AND v.revision BETWEEN td.first_revision AND td.last_revision
LEFT JOIN section_data sd ON sd.term_id = v.term_id AND sd.section_id = s.id
    AND v.revision BETWEEN sd.first_revision AND sd.last_revision
LEFT JOIN meeting_data md ON md.term_id = v.term_id AND md.meeting_id = m.id
    AND v.revision BETWEEN md.first_revision AND md.last_revision;
