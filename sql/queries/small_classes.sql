-- Classes far too small for their room, most empty seats first.
-- :term        The term's code.
-- :percent?    List classes that fill less than this much of the room. If NULL, 40.
-- :version?    The version. If NULL, the latest.
WITH events AS (
    SELECT
        course, section, meeting, days, start_time, end_time, building, room, capacity, class_id,
        CASE WHEN cross_list = '' THEN seats
            ELSE sum(seats) OVER (PARTITION BY cross_list, meeting, building, room)
        END AS seats
    FROM meeting_schedule
    WHERE term = :term AND version = (
        SELECT coalesce(CAST(:version AS integer), max(version)) FROM schedule_versions WHERE term = :term
    )
)
SELECT
    course, section, meeting, days, start_time, end_time, building, room, seats, capacity,
    round(seats * 1.0 / capacity, 3) AS seat_fill, class_id
FROM events
WHERE seats > 0 AND seats * 100.0 < capacity * coalesce(CAST(:percent AS bigint), 40)
ORDER BY capacity - seats DESC, course, section, meeting;
