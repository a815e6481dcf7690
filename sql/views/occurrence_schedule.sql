-- One row for each date of each class and booking, in each version, and one for each room of each exam.
-- The four parts are classes as their weekly times have them, dates that were moved, bookings and exams.
-- Every version has the latest exams, and the published version also has the published ones.
-- `one` is the term's first day: weeks are counted from the start of the week that holds it.
-- SQLite keeps the tables before a CROSS JOIN outside it, so days are walked last.
CREATE VIEW occurrence_schedule AS
SELECT
    t.code AS term, v.number AS version, v.is_published, v.is_latest,
    CAST('class' AS text) AS kind, d.day AS date, w.start_time, w.end_time,
    c.code AS course, s.code AS section, m.number AS meeting, b.code AS building, r.code AS room,
    (
        SELECT nullif(x.class_id, '') FROM section_data x
        WHERE x.term_id = v.term_id AND x.section_id = s.id AND v.revision BETWEEN x.first_revision AND x.last_revision
    ) AS class_id,
    (
        SELECT x.title FROM course_data x
        WHERE x.term_id = v.term_id AND x.course_id = c.id AND v.revision BETWEEN x.first_revision AND x.last_revision
    ) AS title
FROM version v
JOIN term t ON t.id = v.term_id
JOIN term_data td ON td.term_id = v.term_id AND v.revision BETWEEN td.first_revision AND td.last_revision
JOIN calendar_day one ON one.day = td.start_date
CROSS JOIN placement p
JOIN weekly_time w ON w.id = p.weekly_time_id
JOIN meeting m ON m.id = p.meeting_id
JOIN section s ON s.id = m.section_id
JOIN course c ON c.id = s.course_id
LEFT JOIN room r ON r.id = p.room_id
LEFT JOIN building b ON b.id = r.building_id
LEFT JOIN meeting_data md ON md.term_id = v.term_id AND md.meeting_id = p.meeting_id
    AND v.revision BETWEEN md.first_revision AND md.last_revision
CROSS JOIN calendar_day d
LEFT JOIN day_swap ds ON ds.term_id = v.term_id AND ds.swap_date = d.day
    AND v.revision BETWEEN ds.first_revision AND ds.last_revision
WHERE p.version_id = v.id
    AND d.day BETWEEN coalesce(md.start_date, td.start_date) AND coalesce(md.end_date, td.end_date)
    AND replace(w.days, coalesce(substr('MTWRFSU', ds.follows + 1, 1), d.letter), '') <> w.days
    AND (
        w.weeks = ''
        OR d.ordinal - one.ordinal + (one.weekday - td.week_start + 7) % 7 >= 0
        AND substr(w.weeks, (d.ordinal - one.ordinal + (one.weekday - td.week_start + 7) % 7) / 7 + 1, 1) = '1'
    )
    AND NOT EXISTS (
        SELECT 1 FROM holiday h
        WHERE h.term_id = v.term_id AND h.holiday_date = d.day AND v.revision BETWEEN h.first_revision AND h.last_revision
    )
    AND NOT EXISTS (
        SELECT 1 FROM date_change x WHERE x.version_id = v.id AND x.meeting_id = p.meeting_id AND x.weekly_date = d.day
    )
UNION ALL
SELECT
    t.code, v.number, v.is_published, v.is_latest,
    'class', dc.new_date, w.start_time, w.end_time, c.code, s.code, m.number, b.code, r.code,
    (
        SELECT nullif(x.class_id, '') FROM section_data x
        WHERE x.term_id = v.term_id AND x.section_id = s.id AND v.revision BETWEEN x.first_revision AND x.last_revision
    ),
    (
        SELECT x.title FROM course_data x
        WHERE x.term_id = v.term_id AND x.course_id = c.id AND v.revision BETWEEN x.first_revision AND x.last_revision
    )
FROM version v
JOIN term t ON t.id = v.term_id
JOIN date_change dc ON dc.version_id = v.id
JOIN placement p ON p.version_id = v.id AND p.meeting_id = dc.meeting_id
JOIN weekly_time w ON w.id = coalesce(dc.weekly_time_id, p.weekly_time_id)
JOIN meeting m ON m.id = dc.meeting_id
JOIN section s ON s.id = m.section_id
JOIN course c ON c.id = s.course_id
LEFT JOIN room r ON r.id = coalesce(dc.relocated_room_id, dc.room_id, p.room_id) AND p.room_id IS NOT NULL
LEFT JOIN building b ON b.id = r.building_id
WHERE dc.new_date IS NOT NULL AND NOT dc.is_lapsed
UNION ALL
SELECT
    t.code, v.number, v.is_published, v.is_latest,
    'booking', d.day, w.start_time, w.end_time, NULL, NULL, NULL, b.code, r.code, NULL, k.title
FROM version v
JOIN term t ON t.id = v.term_id
JOIN term_data td ON td.term_id = v.term_id AND v.revision BETWEEN td.first_revision AND td.last_revision
JOIN calendar_day one ON one.day = td.start_date
JOIN booking k ON k.term_id = v.term_id
JOIN weekly_time w ON w.id = k.weekly_time_id
JOIN room r ON r.id = k.room_id
JOIN building b ON b.id = r.building_id
CROSS JOIN calendar_day d
WHERE d.day BETWEEN k.start_date AND k.end_date
    AND replace(w.days, d.letter, '') <> w.days
    AND (
        w.weeks = ''
        OR d.ordinal - one.ordinal + (one.weekday - td.week_start + 7) % 7 >= 0
        AND substr(w.weeks, (d.ordinal - one.ordinal + (one.weekday - td.week_start + 7) % 7) / 7 + 1, 1) = '1'
    )
UNION ALL
SELECT
    t.code, v.number, x.is_published AND coalesce(v.is_published, x.is_published),
    x.is_latest AND coalesce(v.is_latest, x.is_latest),
    'exam', p.exam_date, w.start_time, w.end_time, c.code, s.code, NULL, b.code, r.code, NULL, p.title
FROM exam_version x
JOIN term t ON t.id = x.term_id
LEFT JOIN version v ON v.term_id = x.term_id AND (x.is_latest OR v.is_published)
JOIN exam_placement p ON p.exam_version_id = x.id
JOIN weekly_time w ON w.id = p.weekly_time_id
JOIN exam_placement_class k ON k.exam_version_id = x.id AND k.exam = p.exam AND k.ordinal = 1
JOIN section s ON s.id = k.section_id
JOIN course c ON c.id = s.course_id
LEFT JOIN exam_placement_room pr ON pr.exam_version_id = x.id AND pr.exam = p.exam
LEFT JOIN room r ON r.id = pr.room_id
LEFT JOIN building b ON b.id = r.building_id
WHERE x.is_latest OR x.is_published;
