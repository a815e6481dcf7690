-- One row for each room of each exam in each exam version. An exam with no room or no period has one row.
CREATE VIEW exam_schedule AS
SELECT
    t.code AS term, x.number AS version, x.is_published, x.is_latest,
    p.exam, p.exam_date AS date, w.start_time, w.end_time, b.code AS building, r.code AS room, pr.seats,
    p.size AS head_count, p.title, nullif(p.unplaced_reason, '') AS unplaced_reason
FROM exam_version x
JOIN term t ON t.id = x.term_id
JOIN exam_placement p ON p.exam_version_id = x.id
LEFT JOIN weekly_time w ON w.id = p.weekly_time_id
LEFT JOIN exam_placement_room pr ON pr.exam_version_id = x.id AND pr.exam = p.exam
LEFT JOIN room r ON r.id = pr.room_id
LEFT JOIN building b ON b.id = r.building_id;
