-- Rooms that are open and have no class at a time, smallest first.
-- :term        The term's code.
-- :days        Letters from MTWRFSU. The room must be free on all of them.
-- :start       HH:MM, on the 24-hour clock.
-- :end         HH:MM.
-- :seats?      Only rooms with at least this many seats.
-- :date?       YYYY-MM-DD. Only classes whose dates include it count. If NULL, all do.
-- :version?    The version. If NULL, the latest.
WITH weekday (ordinal, letter) AS (
    VALUES (1, 'M'), (2, 'T'), (3, 'W'), (4, 'R'), (5, 'F'), (6, 'S'), (7, 'U')
),
wanted AS (
    SELECT '%' || letter || '%' AS on_day FROM weekday WHERE :days LIKE '%' || letter || '%'
),
chosen AS (
    SELECT coalesce(CAST(:version AS integer), max(version)) AS version
    FROM schedule_versions WHERE term = :term
),
room_hours AS (
    SELECT p.who, p.level, w.days, w.start_time, w.end_time
    FROM preference p
    JOIN term t ON t.id = p.term_id
    JOIN version v ON v.term_id = t.id AND v.revision BETWEEN p.first_revision AND p.last_revision
    JOIN weekly_time w ON w.id = p.weekly_time_id
    WHERE t.code = :term AND v.number = (SELECT version FROM chosen) AND p.kind = 'room'
),
unavailable (name) AS (
    SELECT m.building || '/' || m.room
    FROM meeting_schedule m JOIN wanted ON m.days LIKE wanted.on_day
    WHERE m.term = :term AND m.version = (SELECT version FROM chosen) AND m.room IS NOT NULL
        AND m.start_time < :end AND :start < m.end_time
        AND coalesce(:date, m.start_date) BETWEEN m.start_date AND m.end_date
    UNION
    SELECT h.who
    FROM room_hours h JOIN wanted ON h.days LIKE wanted.on_day
    WHERE h.level = 'never' AND h.start_time < :end AND :start < h.end_time
    UNION
    SELECT h.who
    FROM room_hours h CROSS JOIN wanted
    WHERE h.level = 'require'
    GROUP BY h.who, wanted.on_day
    HAVING count(CASE WHEN h.days LIKE wanted.on_day AND h.start_time <= :start AND :end <= h.end_time THEN 1 END) = 0
)
SELECT building, room, capacity, room_type
FROM room_utilization
WHERE term = :term AND coalesce(version = CAST(:version AS integer), is_latest)
    AND coalesce(capacity, 0) >= coalesce(CAST(:seats AS integer), 0)
    AND building || '/' || room NOT IN (SELECT name FROM unavailable)
ORDER BY capacity IS NULL, capacity, building, room;
