"""Readers of cohorts, curricula and policies."""

from ttdb.loaders.campus import course_code
from ttdb.loaders.context import Codes, LoadContext, put
from ttdb.loaders.parsers.values import parse_count, parse_share
from ttdb.loaders.students import parse_priority
from ttdb.loaders.weekly import TimeReader
from ttdb.model.planning import Cohort, CurriculumEntry, Policy


def read_cohorts(load: LoadContext) -> None:
    for row in load.rows("cohorts"):
        cohort = Cohort(row.text("name"), row.get("size", parse_count))
        if code := row.need("cohort"):
            put(row, "cohort", load.term.cohorts, code, cohort)


def read_curricula(load: LoadContext) -> None:
    term = load.term
    cohorts, courses = Codes(term.cohorts), Codes(term.courses)
    for row in load.rows("curricula"):
        cohort, text = row.need("cohort"), course_code(row)
        share = row.get("share", parse_share)
        entry = CurriculumEntry(
            row.get("priority", parse_priority) or "required", 1.0 if share is None else share
        )
        if not (course := courses.find(text)) and text and row.table.is_native:
            row.unknown("course", text, "a course", term.courses)
        elif not course and text:
            # An office's own list is of the whole year.
            row.warn("courses that this term does not have were left out", text)
        if cohort and course:
            cohort = cohorts.find(cohort) or cohort
            load.create(row, "cohorts", term.cohorts, cohort, Cohort())
            if row.table.is_native:
                put(row, "course", term.curricula, (cohort, course), entry)
            elif entry.priority == "required" or (cohort, course) not in term.curricula:
                term.curricula[cohort, course] = entry


def read_policies(load: LoadContext) -> None:
    found, departments = [], Codes(load.term.departments)
    for table in load.tables("policies"):
        times = TimeReader(table, load.mapping)
        for row in table:
            name, window, share = row.need("policy"), times.window(row), row.require("max_share", parse_share)
            if not window:
                row.error("start", "is empty, and so are the days. Give the window that the policy is about.")
            if (text := row.text("department")) and not departments.find(text):
                row.unknown("department", text, "a department", load.term.departments)
            if window and share is not None:
                found.append(Policy(name, departments.find(text) or "", window, share))
    load.term.policies = list(dict.fromkeys(found))
