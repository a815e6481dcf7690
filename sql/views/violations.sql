-- One row for each violation in each version. `detail` never names a student.
CREATE VIEW violations AS
SELECT
    t.code AS term, v.number AS version, v.is_published, v.is_latest,
    CASE WHEN x.is_tolerated THEN 'tolerated' ELSE x.level END AS level,
    x.rule, x.cost, x.detail, x.is_accepted
FROM version v
JOIN term t ON t.id = v.term_id
JOIN violation x ON x.version_id = v.id;
