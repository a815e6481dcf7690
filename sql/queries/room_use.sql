-- How many of each building's rooms are in use in each hour. Idle hours are left out.
-- :term        The term's code.
-- :version?    The version. If NULL, the latest.
WITH RECURSIVE clock (start_minute) AS (
    SELECT 0 UNION ALL SELECT start_minute + 60 FROM clock WHERE start_minute < 23 * 60
),
buildings AS (
    SELECT building, count(*) AS rooms
    FROM room_utilization
    WHERE term = :term AND coalesce(version = CAST(:version AS integer), is_latest)
    GROUP BY building
),
busy AS (
    SELECT
        m.building, substr(CAST(100 + c.start_minute / 60 AS text), 2) || ':00' AS hour_from,
        count(DISTINCT CASE WHEN m.days LIKE '%M%' THEN m.room END) AS monday,
        count(DISTINCT CASE WHEN m.days LIKE '%T%' THEN m.room END) AS tuesday,
        count(DISTINCT CASE WHEN m.days LIKE '%W%' THEN m.room END) AS wednesday,
        count(DISTINCT CASE WHEN m.days LIKE '%R%' THEN m.room END) AS thursday,
        count(DISTINCT CASE WHEN m.days LIKE '%F%' THEN m.room END) AS friday,
        count(DISTINCT CASE WHEN m.days LIKE '%S%' THEN m.room END) AS saturday,
        count(DISTINCT CASE WHEN m.days LIKE '%U%' THEN m.room END) AS sunday
    FROM meeting_schedule m
    JOIN clock c ON m.start_minute < c.start_minute + 60 AND c.start_minute < m.end_minute
    WHERE m.term = :term AND m.version = (
        SELECT coalesce(CAST(:version AS integer), max(version)) FROM schedule_versions WHERE term = :term
    )
    GROUP BY m.building, c.start_minute
)
SELECT
    building, hour_from, rooms, monday, tuesday, wednesday, thursday, friday, saturday, sunday,
    round((monday + tuesday + wednesday + thursday + friday) / (5.0 * rooms), 3) AS weekday_share
FROM busy JOIN buildings USING (building)
ORDER BY building, hour_from;
