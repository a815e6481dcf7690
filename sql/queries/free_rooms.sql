-- Rooms that are open and have no class or booking at a time, smallest first.
-- :term        The term's code.
-- :days        Letters from MTWRFSU. The room must be free on all of them.
-- :start       HH:MM, on the 24-hour clock.
-- :end         HH:MM.
-- :seats?      Only rooms with at least this many seats.
-- :date?       YYYY-MM-DD. Its weekday is judged by what is held on it, and others by the classes running then.
-- :version?    The version. If NULL, the latest.
WITH RECURSIVE weekday (letter, eve) AS (
    VALUES ('M', 'U'), ('T', 'M'), ('W', 'T'), ('R', 'W'), ('F', 'R'), ('S', 'F'), ('U', 'S')
),
wanted AS (
    SELECT letter, eve, '%' || letter || '%' AS on_day FROM weekday WHERE :days LIKE '%' || letter || '%'
),
chosen AS (
    SELECT coalesce(CAST(:version AS integer), max(version)) AS version
    FROM schedule_versions WHERE term = :term
),
rooms AS (
    SELECT building, room, building || '/' || room AS name, capacity, room_type, part_of, setup_minutes
    FROM room_utilization
    WHERE term = :term AND coalesce(version = CAST(:version AS integer), is_latest)
),
wholes (part, whole) AS (
    SELECT name, building || '/' || part_of FROM rooms WHERE part_of IS NOT NULL
    UNION
    SELECT w.part, r.building || '/' || r.part_of FROM wholes w JOIN rooms r ON r.name = w.whole
    WHERE r.part_of IS NOT NULL
),
-- A use of one room takes the other, and this many minutes are kept free between two uses.
sharing (used, taken, minutes) AS (
    SELECT name, name, setup_minutes FROM rooms
    UNION ALL
    SELECT a.name, b.name, CASE WHEN a.setup_minutes > b.setup_minutes THEN a.setup_minutes ELSE b.setup_minutes END
    FROM (SELECT part AS used, whole AS taken FROM wholes UNION SELECT whole, part FROM wholes) AS pairs
    JOIN rooms a ON a.name = pairs.used
    JOIN rooms b ON b.name = pairs.taken
),
the_date AS (
    SELECT d.day, d.letter, (SELECT max(e.day) FROM calendar_day e WHERE e.day < d.day AND e.ordinal = d.ordinal - 1) AS eve
    FROM calendar_day d JOIN wanted ON wanted.letter = d.letter
    WHERE d.day = :date
),
-- What starts on the eve may run past midnight.
weekly (on_day, days_back) AS (
    SELECT on_day, 0 FROM wanted WHERE letter NOT IN (SELECT letter FROM the_date)
    UNION ALL
    SELECT '%' || eve || '%', 1 FROM wanted WHERE letter NOT IN (SELECT letter FROM the_date)
),
uses (name, start_time, end_time, days_back) AS (
    SELECT m.building || '/' || m.room, m.start_time, m.end_time, weekly.days_back
    FROM meeting_schedule m JOIN weekly ON m.days LIKE weekly.on_day
    WHERE m.term = :term AND m.version = (SELECT version FROM chosen) AND m.room IS NOT NULL
        AND coalesce(:date, m.start_date) BETWEEN m.start_date AND m.end_date
    UNION
    SELECT o.building || '/' || o.room, o.start_time, o.end_time, weekly.days_back
    FROM occurrence_schedule o
    JOIN calendar_day d ON d.day = o.date
    JOIN weekly ON d.letter LIKE weekly.on_day
    WHERE o.term = :term AND coalesce(o.version = CAST(:version AS integer), o.is_latest) AND o.kind = 'booking'
        AND coalesce(:date, o.date) = o.date
    UNION
    SELECT o.building || '/' || o.room, o.start_time, o.end_time, CASE WHEN o.date = :date THEN 0 ELSE 1 END
    FROM occurrence_schedule o
    WHERE o.term = :term AND coalesce(o.version = CAST(:version AS integer), o.is_latest) AND o.room IS NOT NULL
        AND o.date BETWEEN coalesce((SELECT eve FROM the_date), :date) AND :date AND EXISTS (SELECT 1 FROM the_date)
),
-- In minutes after the midnight that begins the day that is asked about.
timed (name, first, last) AS (
    SELECT
        name,
        60 * CAST(substr(start_time, 1, 2) AS integer) + CAST(substr(start_time, 4, 2) AS integer) - 1440 * days_back,
        60 * CAST(substr(end_time, 1, 2) AS integer) + CAST(substr(end_time, 4, 2) AS integer) - 1440 * days_back
            + CASE WHEN end_time < start_time THEN 1440 ELSE 0 END
    FROM uses
),
room_hours AS (
    SELECT p.who, p.level, w.days, w.start_time, w.end_time,
        p.start_date IS NOT NULL OR p.end_date IS NOT NULL OR w.weeks <> '' AS is_closure
    FROM preference p
    JOIN term t ON t.id = p.term_id
    JOIN version v ON v.term_id = t.id AND v.revision BETWEEN p.first_revision AND p.last_revision
    JOIN weekly_time w ON w.id = p.weekly_time_id
    WHERE t.code = :term AND v.number = (SELECT version FROM chosen) AND p.kind = 'room'
        AND coalesce(p.start_date <= :date, true) AND coalesce(:date <= p.end_date, true)
),
unavailable (name) AS (
    SELECT s.taken
    FROM timed u JOIN sharing s ON s.used = u.name
    WHERE u.first - s.minutes < 60 * CAST(substr(:end, 1, 2) AS integer) + CAST(substr(:end, 4, 2) AS integer)
        AND u.last + s.minutes > 60 * CAST(substr(:start, 1, 2) AS integer) + CAST(substr(:start, 4, 2) AS integer)
    UNION
    SELECT s.taken
    FROM room_hours h
    JOIN wanted ON h.days LIKE wanted.on_day
    JOIN sharing s ON s.used = h.who AND (h.is_closure OR s.taken = h.who)
    WHERE h.level = 'never' AND h.start_time < :end AND (:start < h.end_time OR h.end_time < h.start_time)
    UNION
    SELECT h.who
    FROM room_hours h CROSS JOIN wanted
    WHERE h.level = 'require'
    GROUP BY h.who, wanted.on_day
    HAVING count(CASE
        WHEN h.days LIKE wanted.on_day AND h.start_time <= :start AND (:end <= h.end_time OR h.end_time < h.start_time) THEN 1
    END) = 0
)
SELECT building, room, capacity, room_type
FROM rooms
WHERE coalesce(capacity, 0) >= coalesce(CAST(:seats AS integer), 0) AND name NOT IN (SELECT name FROM unavailable)
ORDER BY capacity IS NULL, capacity, building, room;
