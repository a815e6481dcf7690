-- One row for each version.
CREATE VIEW schedule_versions AS
SELECT
    t.code AS term, v.number AS version, v.is_published, v.is_latest,
    v.origin, v.created_at, v.parent, v.method, v.cost, v.placed, v.meetings,
    v.requests_met, v.requests, v.hard, v.tolerated, v.accepted
FROM version v
JOIN term t ON t.id = v.term_id;
