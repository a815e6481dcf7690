"""Finds the course and section of each row of classes, where it is named in the row or above it."""

import re
from collections.abc import Container, Iterator
from itertools import pairwise

from ttdb.loaders.campus import course_code
from ttdb.loaders.columns.evidence import KINDS
from ttdb.loaders.columns.vocabulary import CLOCK_FIELDS
from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.courses import CourseCell, split_course
from ttdb.loaders.parsers.values import shape_of
from ttdb.loaders.tables import InputRow, InputTable

_COURSE = ("course", "subject", "number", "course_section")
_NAMING = (*_COURSE, "section", "class_id")
_PEOPLE = ("professors", "professor_id", "last_name", "first_name", "professor_email")
# `Tides (TIDE) Open Sections` or `TIDE - Tides`.
_SUBJECT_WITH_NAME = re.compile(r".*[a-z].*\(([A-Z][A-Z&_]{1,9})\).*|([A-Z][A-Z&]{1,9})(?: [-–] |: ).+")


def continue_rows(table: InputTable) -> dict[int, InputRow]:
    """Fills in the names that rows leave to those above. Gives the row that each such row continues."""
    heads: dict[int, InputRow] = {}
    if not table.is_native:
        _fill_merged_cells(table)
        for above, row in pairwise(table):
            if _inherit(row, above):
                heads[row.number] = heads.get(above.number, above)
    return heads


def name_rows(load: LoadContext, table: InputTable) -> Iterator[tuple[InputRow, list[CourseCell]]]:
    """Each row that has a name, with it. A row for several courses has several."""
    by_id = {about.class_id: key for key, about in load.stored.sections.items() if about.class_id}
    for row in table:
        name = _name(row, load.stored.courses)
        if row.is_unreadable(*_NAMING) and (key := by_id.get(row.text("class_id"))):
            table.outcomes[row.number] = f"{key} keeps its last good name."
            yield row, [name._replace(course=key.course, section=key.section)]
        elif not name.course or row.is_unreadable("section"):
            table.outcomes[row.number] = "The row was left out."
        else:
            yield row, [name] if table.is_native or name.course in load.stored.courses else _each_course(name)


def _fill_merged_cells(table: InputTable) -> None:
    """Fills a column that gives each value once, on the first of its rows, as merged cells do."""
    rows = list(table.cells.values())
    filled = False
    for field in (*_COURSE[:3], "title", "days", "dates"):
        if (index := table.columns.get((field, 1))) is None or (field == "title" and not filled):
            continue
        given = [row[index] for row in rows if row[index]]
        if len(given) == len(rows):
            continue
        lacking = [
            row
            for row in table
            if not row.cells[index] and any(map(row.text, ("section", "class_id", *CLOCK_FIELDS)))
        ]
        if field in ("days", "dates"):
            # Only a column that comes first, and in which nothing is ever repeated, is a column of headings.
            is_merged = index == min(table.columns.values()) and len(set(given)) == len(given) < len(lacking)
        else:
            is_merged = (
                len(lacking) > 1
                and 5 * len(lacking) > len(rows)
                and all(one != other for one, other in pairwise(given))
            )
            is_merged &= any(row.text("section") or row.text("class_id") for row in lacking)
        if is_merged and rows[0][index]:
            filled = True
            for above, cells in pairwise(rows):
                cells[index] = cells[index] or above[index]


def _inherit(row: InputRow, above: InputRow) -> bool:
    """Gives a row with no name that of the row above, since printed schedules name a section only once."""
    if row.text("section") or row.text("class_id") or row.is_unreadable(*_NAMING):
        return False
    is_named = any(map(row.text, _COURSE))
    if is_named and not (row.table.has("section") and all(row.text(f) == above.text(f) for f in _COURSE)):
        return False
    # A title such as `Lab` is no other course's.
    is_retitled = not (is_named or re.fullmatch(f"{KINDS}|", row.text("title")))
    if is_retitled or any(map(row.text, ("limit", "enrolled", "seats_taken"))):
        return False
    has_time = any(map(row.text, CLOCK_FIELDS))
    for (field, _), index in row.table.columns.items():
        # A row with a professor and no time is the meeting above again.
        is_repeat = not has_time and any(map(row.text, _PEOPLE)) and field not in _PEOPLE
        is_shared = field in (*_NAMING, "status", "session") or (field == "title" and not is_named)
        if (has_time and is_shared) or (is_repeat and not row.cells[index]):
            row.cells[index] = above.cells[index]
    return True


def _name(row: InputRow, stored: Container[str]) -> CourseCell:
    table, code = row.table, course_code(row)
    if table.is_native:
        section = row.need("section")
        return CourseCell(code if section else "", "", section, row.text("title"))
    code, subject = " ".join(code.split()), row.text("subject")
    if code not in stored and (named := _SUBJECT_WITH_NAME.fullmatch(subject)):
        code, subject = code.replace(" ".join(subject.split()), named[1] or named[2]), named[1] or named[2]
    cell, whole = split_course(code), split_course(row.text("course_section")) or CourseCell("")
    if cell and cell.title:
        code = cell.course
    # PeopleSoft's pages write a section as `001-LEC Regular`.
    section = re.sub(r"-[A-Z]{3}\s.*", "", row.text("section")) or whole.section or row.text("class_id")
    if not section and table.has("section"):
        row.need("section")
    elif not section and cell and "." in cell.course:
        code, _, section = cell.course.rpartition(".")
    title = row.text("title") or whole.title or (cell.title if cell else "")
    return CourseCell(code, subject or (cell.subject if cell else ""), section, title)


def _each_course(name: CourseCell) -> list[CourseCell]:
    """The courses of `CS 400, EE 400`, which are cross-listed."""
    codes = re.split(r" ?[,;\n] ?| / ", name.course)
    are_codes = len(codes) > 1 and all(re.match(r"a[ _-]?999", shape_of(code)) for code in codes)
    if not are_codes:
        return [name]
    titles = name.title.split(", ")
    titles = titles if len(titles) == len(codes) else [name.title] * len(codes)
    return [
        name._replace(course=code, title=title)
        for code, title in dict(zip(codes, titles, strict=True)).items()
    ]
