"""Readers of the tables that describe a campus: its calendar, buildings, departments, people and courses."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from ttdb.loaders.campuses import Campuses
from ttdb.loaders.columns.vocabulary import COLUMNS
from ttdb.loaders.context import LoadContext, put
from ttdb.loaders.parsers.courses import split_course
from ttdb.loaders.parsers.values import (
    degrees,
    parse_count,
    parse_level,
    parse_list,
    parse_minutes,
    parse_ordinal,
    parse_set,
    parse_timezone,
)
from ttdb.loaders.tables import InputRow
from ttdb.loaders.weekly import TimeReader, parse_weekday
from ttdb.model.term import Building, Course, DaySwap, Department, Professor, TimeOption
from ttdb.model.times import Time


def read_term(load: LoadContext) -> None:
    term = load.term
    for index, row in enumerate(load.rows("term")):
        if index:
            row.error("term", "is a second term. Keep one row, or choose it with --term.")
            continue
        term.name = row.text("name")
        term.timezone = row.get("timezone", parse_timezone) or ""
        term.week_start = row.get("week_start", parse_weekday) or 0
        if row.table.has("template"):
            term.template = row.text("template")
        if row.text("start_date") or row.text("end_date"):
            first, last = (row.require(field, load.dates.parse) for field in ("start_date", "end_date"))
            if first and last and last < first:
                row.error("end_date", f"'{row.text('end_date')}' is before the start date, {first}.")
            elif first and last:
                term.start_date, term.end_date = first, last
                inferred = row.get("inferred", parse_list) or ()
                term.dates_inferred, term.dates_guessed = bool(inferred), "guess" in inferred
                load.has_dates = True


def read_holidays(load: LoadContext) -> None:
    days: dict[date, int | None] = {}
    load.term.day_swaps = {}
    for row in load.rows("holidays"):
        follows = row.get("follows", parse_weekday)
        if not (day := row.require("date", load.dates.parse)):
            continue
        if days.setdefault(day, follows) != follows:
            row.error("follows", f"differs from an earlier row's for {day}. Keep one of them.")
        elif follows is None:
            load.term.holidays.setdefault(day, row.text("name"))
        else:
            load.term.day_swaps.setdefault(day, DaySwap(row.text("name"), follows))


def read_buildings(load: LoadContext) -> None:
    for row in load.rows("buildings"):
        latitude, longitude = row.get("latitude", degrees(90)), row.get("longitude", degrees(180))
        for field, other in (("latitude", "longitude"), ("longitude", "latitude")):
            if row.text(other) and not row.text(field):
                row.error(field, f"is empty, but there is a {other}. Give both or neither.")
        if code := row.need("building"):
            put(
                row,
                "building",
                load.term.buildings,
                code,
                Building(row.text("name"), latitude, longitude, row.text("campus")),
            )


def read_distances(load: LoadContext) -> None:
    load.term.distances = _by_pair(load, "distances", parse_minutes)


def read_campus_distances(load: LoadContext) -> None:
    campuses = Campuses(load)
    for row in load.rows("campus_distances"):
        first, second = (campuses.name(text) or text for text in map(row.need, ("from", "to")))
        pair, minutes = (first, second), row.require("minutes", parse_minutes)
        if all(pair) and minutes is not None:
            put(row, "from", load.term.campus_distances, pair, minutes)


def read_departments(load: LoadContext) -> None:
    departments = load.term.departments
    rows = [row for row in load.rows("departments") if row.need("department")]
    for row in rows:
        about = Department(row.text("name"), row.text("parent"), load.building(row, "home_building"))
        put(row, "department", departments, row.text("department"), about)
    # A parent may be listed after its child.
    for row in rows:
        code = row.text("department")
        departments[code] = replace(departments[code], parent=load.department(row, "parent"))


def read_department_distances(load: LoadContext) -> None:
    load.term.department_distances = _by_pair(load, "department_distances", parse_minutes)


def read_building_priorities(load: LoadContext) -> None:
    load.term.building_priorities = _by_pair(load, "building_priorities", parse_ordinal)


def _by_pair(load: LoadContext, table: str, parse: Callable[[str], int | None]) -> dict[tuple[str, str], int]:
    """A table of three columns: a building or department, a building, and a number."""
    first, second, field = COLUMNS[table]
    code_of = load.department if first == "department" else load.building
    found: dict[tuple[str, str], int] = {}
    for row in load.rows(table):
        number = row.require(field, parse)
        if all([row.need(first), row.need(second)]) and number is not None:
            put(row, first, found, (code_of(row, first), load.building(row, second)), number)
    return found


def read_professors(load: LoadContext) -> None:
    for row in load.rows("professors"):
        department = load.department(row, "department")
        about = Professor(row.text("name"), department, row.get("max_classes", parse_count))
        field = "professor" if row.table.has("professor") else "name"
        if code := row.need(field):
            put(row, field, load.term.professors, code, about)


def read_patterns(load: LoadContext) -> None:
    penalties: dict[str, dict[Time, int]] = {}
    for table in load.tables("patterns"):
        times = TimeReader(table, load.mapping)
        for row in table:
            name, time = row.need("pattern"), times.required(row)
            options = penalties.setdefault(name, {})
            penalty = row.get("penalty", parse_count) or 0
            if time and options.setdefault(time, penalty) != penalty:
                row.error(
                    "penalty", f"'{penalty}' differs from an earlier row's for {time}. Keep one of them."
                )
    load.term.patterns = {
        name: tuple(TimeOption(*option) for option in options.items()) for name, options in penalties.items()
    }


def read_courses(load: LoadContext) -> None:
    for row in load.rows("courses"):
        department, level = load.department(row, "department"), row.get("min_level", parse_level)
        about = Course(row.text("title"), department, level, parse_set(row.text("majors")))
        if code := course_code(row):
            put(row, "course", load.term.courses, code, about)


def course_code(row: InputRow) -> str:
    """The course that a row names, in one cell or as a subject and a number."""
    if row.table.has("course"):
        return row.need("course")
    if row.table.has("number"):
        parts = [row.need(field) for field in ("subject", "number") if row.table.has(field)]
        return " ".join(parts) if all(parts) else ""
    text = row.need("course_section")
    return cell.course if (cell := split_course(text)) else text
