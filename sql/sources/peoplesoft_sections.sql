-- A term's sections from PeopleSoft Campus Solutions: a row for each meeting and instructor.
-- Written from public descriptions of these tables, and never run against PeopleSoft. Have your DBA read it.
-- :term is PeopleSoft's own code, such as 2319. If the database serves several institutions, add
-- a condition on c.institution.
SELECT
    c.class_nbr AS "Class Number",
    c.subject AS "Subject",
    c.catalog_nbr AS "Catalog Number",
    c.class_section AS "Section",
    c.descr AS "Title",
    c.ssr_component AS "Component",
    c.acad_org AS "Department",
    c.enrl_cap AS "Enrollment Limit",
    c.enrl_tot AS "Enrolled",
    m.mon AS "Monday",
    m.tues AS "Tuesday",
    m.wed AS "Wednesday",
    m.thurs AS "Thursday",
    m.fri AS "Friday",
    m.sat AS "Saturday",
    m.sun AS "Sunday",
    m.meeting_time_start AS "Start Time",
    m.meeting_time_end AS "End Time",
    -- The building and the room in one code, which is what PeopleSoft takes back.
    m.facility_id AS "Facility ID",
    COALESCE(m.start_dt, c.start_dt) AS "Start Date",
    COALESCE(m.end_dt, c.end_dt) AS "End Date",
    i.emplid AS "Instructor ID",
    p.first_name AS "Instructor First Name",
    p.last_name AS "Instructor Last Name"
FROM ps_class_tbl c
LEFT JOIN ps_class_mtg_pat m
    ON m.crse_id = c.crse_id AND m.crse_offer_nbr = c.crse_offer_nbr AND m.strm = c.strm
    AND m.session_code = c.session_code AND m.class_section = c.class_section
LEFT JOIN ps_class_instr i
    ON i.crse_id = m.crse_id AND i.crse_offer_nbr = m.crse_offer_nbr AND i.strm = m.strm
    AND i.session_code = m.session_code AND i.class_section = m.class_section
    AND i.class_mtg_nbr = m.class_mtg_nbr
    -- Primary and secondary instructors, and not teaching assistants.
    AND i.instr_role IN ('PI', 'SI')
LEFT JOIN ps_personal_data p ON p.emplid = i.emplid
-- X is cancelled.
WHERE c.strm = :term AND c.class_stat <> 'X'
-- ttdb numbers a section's meetings in the order of their rows.
ORDER BY c.class_nbr, m.class_mtg_nbr, i.instr_assign_seq
