"""A version's schedule as tables."""

from ttdb.exporters.tables import OutputTable, room_cells, time_cells
from ttdb.model.keys import SectionKey
from ttdb.model.schedule import Version
from ttdb.model.term import Enrollments
from ttdb.model.times import bits


def placements(version: Version) -> OutputTable:
    """A row for each meeting. One that is unplaced, or to be arranged, has no time and no room."""
    rows = []
    for key in sorted(version.term.meetings):
        time, room = version.schedule.placements.get(key, (None, None))
        rows.append(
            (*key, *time_cells(time), *room_cells(room), version.term.sections[key.section_key].class_id)
        )
    header = "course", "section", "meeting", "days", "start", "end", "building", "room", "class_id"
    return OutputTable(header, rows)


def with_weeks(version: Version, table: OutputTable) -> OutputTable:
    """A table of placements with a last column `weeks`, if any meeting is held in only some."""
    places = map(version.schedule.placements.get, sorted(version.term.meetings))
    weeks = [";".join(str(week + 1) for week in bits(each.time.weeks)) if each else "" for each in places]
    if not any(weeks):
        return table
    rows = [(*row, listed) for row, listed in zip(table.rows, weeks, strict=True)]
    return OutputTable((*table.header, "weeks"), rows)


def enrollments(version: Version) -> OutputTable:
    """The seats of real students. Anonymous ones only stand in for demand, and stay in ttdb."""
    term = version.term
    rows = [
        (student, course, code, term.sections[SectionKey(course, code)].class_id)
        for (student, course), codes in sorted(version.schedule.enrollments.items())
        if not term.students[student].anonymous
        for code in codes
    ]
    return OutputTable(("student", "course", "section", "class_id"), rows)


def enrollment_table(seats: Enrollments) -> OutputTable:
    rows = [(*request, section) for request, sections in sorted(seats.items()) for section in sections]
    return OutputTable(("student", "course", "section"), rows)


def sheets(version: Version) -> dict[str, OutputTable]:
    """A workbook's sheets: placements and enrollments, with what a reader wants beside them."""
    term, score = version.term, version.score
    plain = placements(version)
    rows = []
    for key, row in zip(sorted(term.meetings), plain.rows, strict=True):
        meeting, section = term.meetings[key], term.sections[key.section_key]
        placement = version.schedule.placements.get(key)
        capacity = term.rooms[placement.room].capacity if placement and placement.room else None
        professors = "; ".join(term.professors[code].name or code for code in meeting.professors)
        what = term.courses[key.course].title, section.component, professors, section.limit, capacity
        note = "" if placement else score.unplaced.get(key, "to be arranged")
        dates = (day.isoformat() for day in term.span(meeting))
        rows.append((*row[:-1], *what, *dates, note, section.class_id))
    extras = "title", "component", "professors", "limit", "capacity", "start_date", "end_date", "note"
    unmet = [
        (*key, why) for key, why in sorted(score.unmet.items()) if not term.students[key.student].anonymous
    ]
    return {
        "placements": with_weeks(version, OutputTable((*plain.header[:-1], *extras, "class_id"), rows)),
        "enrollments": enrollments(version),
        "unmet_requests": OutputTable(("student", "course", "reason"), unmet),
    }
