-- One row for each violation in each version. `detail` never names a student.
CREATE VIEW violations AS
SELECT
    t.code AS term, v.number AS version, v.is_published, v.is_latest,
    x.level, x.rule, x.cost, x.detail
FROM version v
JOIN term t ON t.id = v.term_id
JOIN violation x ON x.version_id = v.id;
