-- Each department's share of prime time, Monday to Friday.
-- :term        The term's code.
-- :start?      When prime time starts, as HH:MM. If NULL, 10:00.
-- :end?        When it ends. If NULL, 15:00.
-- :version?    The version. If NULL, the latest.
WITH prime AS (
    SELECT
        CAST(substr(opens, 1, 2) AS integer) * 60 + CAST(substr(opens, 4) AS integer) AS opens,
        CAST(substr(closes, 1, 2) AS integer) * 60 + CAST(substr(closes, 4) AS integer) AS closes
    FROM (SELECT coalesce(:start, '10:00') AS opens, coalesce(:end, '15:00') AS closes) AS given
),
departments AS (
    SELECT
        coalesce(department, '') AS department,
        sum(length(days) * (end_minute - start_minute)) AS minutes,
        sum(CASE WHEN start_minute < closes AND opens < end_minute THEN
            length(replace(replace(days, 'S', ''), 'U', '')) * (
                CASE WHEN end_minute < closes THEN end_minute ELSE closes END
                - CASE WHEN start_minute > opens THEN start_minute ELSE opens END
            )
        ELSE 0 END) AS prime_minutes
    FROM meeting_schedule CROSS JOIN prime
    WHERE term = :term AND days IS NOT NULL AND version = (
        SELECT coalesce(CAST(:version AS integer), max(version)) FROM schedule_versions WHERE term = :term
    )
    GROUP BY department
)
SELECT
    department,
    round(minutes / 60.0, 2) AS hours_per_week,
    round(prime_minutes / 60.0, 2) AS prime_hours,
    round(prime_minutes * 1.0 / nullif(minutes, 0), 3) AS share_of_own_hours,
    round(prime_minutes * 1.0 / nullif(sum(prime_minutes) OVER (), 0), 3) AS share_of_prime_time
FROM departments
ORDER BY prime_minutes DESC, department;
