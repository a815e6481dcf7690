-- One row for each class that sits each exam, in each exam version.
CREATE VIEW exam_classes AS
SELECT
    t.code AS term, x.number AS version, x.is_published, x.is_latest,
    k.exam, c.code AS course, s.code AS section,
    (
        SELECT d.class_id FROM section_data d
        WHERE d.term_id = x.term_id AND d.section_id = s.id ORDER BY d.last_revision DESC LIMIT 1
    ) AS class_id
FROM exam_version x
JOIN term t ON t.id = x.term_id
JOIN exam_placement_class k ON k.exam_version_id = x.id
JOIN section s ON s.id = k.section_id
JOIN course c ON c.id = s.course_id;
