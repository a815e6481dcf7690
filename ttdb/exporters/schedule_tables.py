"""A version's schedule as tables."""

from ttdb.exporters.tables import OutputTable, room_cells, time_cells
from ttdb.model.schedule import Version
from ttdb.model.term import Enrollments, Term


def placements(version: Version) -> OutputTable:
    """A meeting that is unplaced, or to be arranged, has a row with no time and no room."""
    rows = []
    for key in sorted(version.term.meetings):
        time, room = version.schedule.placements.get(key, (None, None))
        rows.append((*key, *time_cells(time), *room_cells(room)))
    return OutputTable(("course", "section", "meeting", "days", "start", "end", "building", "room"), rows)


def enrollments(version: Version) -> OutputTable:
    return enrollment_table(_of_people(version.term, version.schedule.enrollments))


def enrollment_table(seats: Enrollments) -> OutputTable:
    rows = [(*request, section) for request, sections in sorted(seats.items()) for section in sections]
    return OutputTable(("student", "course", "section"), rows)


def sheets(version: Version) -> dict[str, OutputTable]:
    """The two tables, with what a reader wants beside them."""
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
        rows.append((*row, *what, *(day.isoformat() for day in term.span(meeting)), note))
    extras = "title", "component", "professors", "limit", "capacity", "start_date", "end_date", "note"
    unmet = [
        (*key, why) for key, why in sorted(score.unmet.items()) if not term.students[key.student].anonymous
    ]
    return {
        "placements": OutputTable((*plain.header, *extras), rows),
        "enrollments": enrollments(version),
        "unmet_requests": OutputTable(("student", "course", "reason"), unmet),
    }


def _of_people(term: Term, seats: Enrollments) -> Enrollments:
    """Anonymous students only stand in for demand, and must not reach a student system."""
    return {key: sections for key, sections in seats.items() if not term.students[key.student].anonymous}
