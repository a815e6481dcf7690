-- The meetings whose time or room differs between two versions.
-- A section that was renumbered under the same class_id is the same section.
-- :term        The term's code.
-- :old         The earlier version.
-- :new?        The later version. If NULL, the latest.
WITH chosen AS (
    SELECT CAST(:old AS integer) AS old_version, coalesce(CAST(:new AS integer), max(version)) AS new_version
    FROM schedule_versions WHERE term = :term
),
places AS (
    SELECT
        version, course, section, meeting, class_id,
        coalesce(days || ' ' || start_time || '-' || end_time || coalesce(' weeks ' || nullif(weeks, ''), ''), '')
            AS held_at,
        coalesce(building || '/' || room, '') AS held_in
    FROM meeting_schedule
    WHERE term = :term AND version IN ((SELECT old_version FROM chosen), (SELECT new_version FROM chosen))
),
-- The ids that name one section in each version.
lasting AS (
    SELECT class_id FROM places WHERE class_id <> '' GROUP BY class_id
    HAVING count(DISTINCT version) = 2 AND count(DISTINCT version || ' ' || course || '/' || section) = 2
),
pairs AS (
    SELECT
        coalesce(max(CASE WHEN version = new_version THEN course END), max(course)) AS course,
        coalesce(max(CASE WHEN version = new_version THEN section END), max(section)) AS section,
        meeting,
        coalesce(max(CASE WHEN version = new_version THEN p.class_id END), max(p.class_id)) AS class_id,
        max(CASE WHEN version = old_version THEN held_at END) AS old_time,
        max(CASE WHEN version = new_version THEN held_at END) AS new_time,
        max(CASE WHEN version = old_version THEN held_in END) AS old_room,
        max(CASE WHEN version = new_version THEN held_in END) AS new_room
    FROM places p CROSS JOIN chosen
    LEFT JOIN lasting l ON l.class_id = p.class_id
    GROUP BY coalesce('id ' || l.class_id, 'code ' || p.course || '/' || p.section), meeting
)
SELECT
    course, section, meeting,
    CASE
        WHEN old_time IS NULL THEN 'added'
        WHEN new_time IS NULL THEN 'removed'
        WHEN old_time = '' THEN 'placed'
        WHEN new_time = '' THEN 'unplaced'
        WHEN old_time = new_time THEN 'room'
        WHEN old_room = new_room THEN 'time'
        ELSE 'time and room'
    END AS change,
    nullif(old_time, '') AS old_time, nullif(new_time, '') AS new_time,
    nullif(old_room, '') AS old_room, nullif(new_room, '') AS new_room, class_id
FROM pairs
WHERE old_time IS NULL OR new_time IS NULL OR old_time <> new_time OR old_room <> new_room
ORDER BY course, section, meeting;
