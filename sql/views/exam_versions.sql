-- One row for each exam version.
CREATE VIEW exam_versions AS
SELECT
    t.code AS term, x.number AS version, x.is_published, x.is_latest,
    x.origin, x.created_at, x.parent, x.cost, x.placed, x.exams, x.hard, x.students AS head_count,
    x.two_at_once, x.three_in_a_day
FROM exam_version x
JOIN term t ON t.id = x.term_id;
