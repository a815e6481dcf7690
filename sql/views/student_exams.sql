-- One row for each student and exam in each exam version, with the student's own room.
CREATE VIEW student_exams AS
SELECT
    t.code AS term, x.number AS version, x.is_published, x.is_latest,
    who.code AS student, p.exam, p.exam_date AS date, w.start_time, w.end_time,
    b.code AS building, r.code AS room, p.title
FROM exam_version x
JOIN term t ON t.id = x.term_id
JOIN exam_seat e ON e.exam_version_id = x.id
JOIN student who ON who.id = e.student_id
JOIN exam_placement p ON p.exam_version_id = x.id AND p.exam = e.exam
LEFT JOIN weekly_time w ON w.id = p.weekly_time_id
LEFT JOIN room r ON r.id = e.room_id
LEFT JOIN building b ON b.id = r.building_id;
