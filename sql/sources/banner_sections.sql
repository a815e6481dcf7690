-- A term's sections from Ellucian Banner: a row for each meeting and instructor.
-- Written from public descriptions of these tables, and never run against Banner. Have your DBA read it.
-- :term is Banner's own code, such as 203109. The tables are usually in the schema SATURN.
SELECT
    s.ssbsect_crn AS "CRN",
    s.ssbsect_subj_code AS "Subject",
    s.ssbsect_crse_numb AS "Course Number",
    s.ssbsect_seq_numb AS "Section",
    COALESCE(s.ssbsect_crse_title, c.scbcrse_title) AS "Title",
    s.ssbsect_schd_code AS "Schedule Type",
    s.ssbsect_max_enrl AS "Max Enrollment",
    s.ssbsect_enrl AS "Actual Enrollment",
    x.ssrxlst_xlst_group AS "Cross List Group",
    m.ssrmeet_mon_day AS "Monday",
    m.ssrmeet_tue_day AS "Tuesday",
    m.ssrmeet_wed_day AS "Wednesday",
    m.ssrmeet_thu_day AS "Thursday",
    m.ssrmeet_fri_day AS "Friday",
    m.ssrmeet_sat_day AS "Saturday",
    m.ssrmeet_sun_day AS "Sunday",
    m.ssrmeet_begin_time AS "Begin Time",
    m.ssrmeet_end_time AS "End Time",
    m.ssrmeet_bldg_code AS "Building",
    m.ssrmeet_room_code AS "Room",
    m.ssrmeet_start_date AS "Start Date",
    m.ssrmeet_end_date AS "End Date",
    p.spriden_id AS "Instructor ID",
    p.spriden_first_name AS "Instructor First Name",
    p.spriden_last_name AS "Instructor Last Name"
FROM ssbsect s
-- The catalog has a row for each term in which a course changed.
LEFT JOIN scbcrse c
    ON c.scbcrse_subj_code = s.ssbsect_subj_code AND c.scbcrse_crse_numb = s.ssbsect_crse_numb
LEFT JOIN ssrmeet m ON m.ssrmeet_term_code = s.ssbsect_term_code AND m.ssrmeet_crn = s.ssbsect_crn
LEFT JOIN ssrxlst x ON x.ssrxlst_term_code = s.ssbsect_term_code AND x.ssrxlst_crn = s.ssbsect_crn
-- A category ties an instructor to a meeting. Banner spells it two ways.
LEFT JOIN sirasgn a
    ON a.sirasgn_term_code = s.ssbsect_term_code AND a.sirasgn_crn = s.ssbsect_crn
    AND a.sirasgn_category = COALESCE(m.ssrmeet_catagory, a.sirasgn_category)
LEFT JOIN spriden p ON p.spriden_pidm = a.sirasgn_pidm AND p.spriden_change_ind IS NULL
WHERE s.ssbsect_term_code = :term
    -- Each campus chooses its own codes for a section's status. A is the usual one for active.
    AND s.ssbsect_ssts_code = 'A'
    AND (c.scbcrse_eff_term IS NULL OR c.scbcrse_eff_term = (
        SELECT MAX(e.scbcrse_eff_term) FROM scbcrse e
        WHERE e.scbcrse_subj_code = c.scbcrse_subj_code AND e.scbcrse_crse_numb = c.scbcrse_crse_numb
            AND e.scbcrse_eff_term <= s.ssbsect_term_code
    ))
-- ttdb numbers a section's meetings in the order of their rows.
ORDER BY s.ssbsect_crn, m.ssrmeet_catagory, m.ssrmeet_start_date, m.ssrmeet_begin_time, p.spriden_id
