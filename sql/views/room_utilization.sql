-- One row for each room in each version, used or not. Cross-listed meetings are one event.
-- The casts make SQLite compare these columns as numbers, even with a parameter that is text.
CREATE VIEW room_utilization AS
SELECT
    term, version, is_published, is_latest, building, room,
    CAST(round(coalesce(sum(minutes), 0) / 60.0, 2) AS numeric) AS hours_per_week,
    CAST(round(avg(CASE WHEN shared < seats THEN shared ELSE seats END * 1.0 / nullif(capacity, 0)), 3) AS numeric) AS seat_fill,
    count(minutes) AS events, capacity, room_type, nullif(part_of, '') AS part_of, setup_minutes
FROM (
    SELECT
        t.code AS term, v.number AS version, v.is_published, v.is_latest,
        b.code AS building, r.code AS room, rd.capacity, rd.room_type, rd.part_of, rd.setup_minutes,
        max(length(w.days) * (w.end_minute - w.start_minute)) AS minutes,
        sum(CASE
            WHEN sd.seat_limit > coalesce(sd.enrolled, -1) THEN sd.seat_limit ELSE sd.enrolled
        END) AS seats,
        CASE
            WHEN count(*) = 1 THEN NULL
            WHEN sum(sd.enrolled) > max(nullif(sd.cross_list_limit, 0)) THEN sum(sd.enrolled)
            ELSE max(nullif(sd.cross_list_limit, 0))
        END AS shared
    FROM version v
    JOIN term t ON t.id = v.term_id
    JOIN room_data rd ON rd.term_id = v.term_id AND v.revision BETWEEN rd.first_revision AND rd.last_revision
    JOIN room r ON r.id = rd.room_id
    JOIN building b ON b.id = r.building_id
    LEFT JOIN placement p ON p.version_id = v.id AND p.room_id = r.id
    LEFT JOIN weekly_time w ON w.id = p.weekly_time_id
    LEFT JOIN meeting m ON m.id = p.meeting_id
    LEFT JOIN meeting_data md ON md.term_id = v.term_id AND md.meeting_id = m.id
        AND v.revision BETWEEN md.first_revision AND md.last_revision
    LEFT JOIN section_data sd ON sd.term_id = v.term_id AND sd.section_id = m.section_id
        AND v.revision BETWEEN sd.first_revision AND sd.last_revision
    GROUP BY
        t.code, v.number, v.is_published, v.is_latest, b.code, r.code, rd.capacity, rd.room_type,
        rd.part_of, rd.setup_minutes, w.id, md.cross_list, m.number, CASE WHEN md.cross_list = '' THEN m.id END
) AS events
GROUP BY term, version, is_published, is_latest, building, room, capacity, room_type, part_of, setup_minutes;
