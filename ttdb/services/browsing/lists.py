"""A term's lists: its classes, rooms and people, and what is amiss in its schedule."""

from collections.abc import Iterable
from dataclasses import replace

from ttdb.model.conflicts import Conflict
from ttdb.model.departures import Departure, place_text
from ttdb.model.keys import MeetingKey
from ttdb.model.lists import DataList, ListValue
from ttdb.services.browsing.kinds import kind_name
from ttdb.services.browsing.view import TermView, remembered
from ttdb.services.change_list import accepted_changes, departures_of
from ttdb.site import usage, wording
from ttdb.site.edition import natural

_CLASS_COLUMNS = ["class", "title", "department", "professor", "time", "room", "size", "note"]


def classes(
    view: TermView, department: str = "", building: str = "", day: int | None = None, hour: int | None = None
) -> DataList:
    """Every meeting, or those of a department, in a building, or in a room on a day or at an hour."""

    def is_chosen(key: MeetingKey) -> bool:
        if department and department not in view.term.lineage(view.term.courses[key.course].department):
            return False
        if not building and day is None and hour is None:
            return True
        time, room = view.placements.get(key, (None, None))
        return bool(
            time
            and room
            and building in ("", room.building)
            and (day is None or time.days >> day & 1)
            and (hour is None or (time.start < 60 * hour + 60 and 60 * hour < time.end))
        )

    limits = [
        department and f"of {department}",
        building and f"in {building}",
        "" if day is None else f"on {wording.DAY_NAMES[day]}",
        "" if hour is None else f"in the hour from {hour:02}:00",
    ]
    about = " ".join(["A row for each weekly meeting", *filter(None, limits)]) + "."
    return replace(class_list(view, filter(is_chosen, view.meetings)), about=about)


def class_list(view: TermView, keys: Iterable[MeetingKey]) -> DataList:
    rows = _class_rows(view)
    return DataList(
        "Classes", _CLASS_COLUMNS, [rows[key] for key in keys], if_empty="There is no such class."
    )


@remembered
def _class_rows(view: TermView) -> dict[MeetingKey, dict[str, ListValue]]:
    term, rows = view.term, dict[MeetingKey, dict[str, ListValue]]()
    for key, meeting in term.meetings.items():
        course, section = term.courses[key.course], term.sections[key.section_key]
        time, room = view.placements.get(key, (None, None))
        missing = "unplaced" if key in view.score.unplaced else "to be arranged" if view.number else ""
        rows[key] = {
            "class": str(key),
            "title": course.title,
            "department": course.department,
            "professor": view.professor_names(meeting.professors),
            "time": str(time or ""),
            "room": str(room or ""),
            "size": section.size or None,
            "note": missing if not time else "pinned" if meeting.pin or key in term.pins else "",
            "professor_code": meeting.professors[0] if len(meeting.professors) == 1 else "",
            "class_id": section.class_id,
        }
    return rows


@remembered
def rooms(view: TermView) -> DataList:
    rows = []
    for key, room in sorted(view.term.rooms.items(), key=lambda item: natural(str(item[0]))):
        held = view.listings.of(view.in_room.get(key, ()))
        hours = round(usage.hours_a_week(held, view.term.week_start))
        building = view.term.buildings.get(key.building)
        note = "seats inferred" if room.capacity_inferred else ""
        name = (building and building.name) or key.building
        rows.append((str(key), name, room.capacity, room.type, room.department, len(held), hours, note))
    columns = "room building seats type department classes hours_a_week note"
    return _list(
        "Rooms", columns, rows, "Hours are those of the room's busiest week.", "The term has no rooms."
    )


@remembered
def professors(view: TermView) -> DataList:
    rows: list[dict[str, ListValue]] = [
        {
            "professor": each.name or code,
            "department": each.department,
            "classes": len({key.section_key for key in view.of_professor.get(code, ())}),
            "professor_code": code,
        }
        for code, each in view.term.professors.items()
    ]
    rows.sort(key=lambda row: str(row["professor"]).casefold())
    return DataList(
        "Professors", ["professor", "department", "classes"], rows, "", "The term has no professors."
    )


@remembered
def students(view: TermView) -> DataList:
    return student_list(view, view.term.students)


def student_list(view: TermView, codes: Iterable[str]) -> DataList:
    people = ((code, view.term.students[code]) for code in sorted(codes))
    rows = (
        (code, each.name, each.major, each.level, len(view.seats.get(code, ())))
        for code, each in people
        if not each.anonymous
    )
    about = "Only schedulers see anything about students."
    nobody = (
        "No student is in it." if view.term.students else "No students' requests or enrollments are loaded."
    )
    return _list("Students", "student name major level classes", rows, about, nobody)


@remembered
def unplaced(view: TermView) -> DataList:
    rows = [_class_rows(view)[key] | {"why": why} for key, why in sorted(view.score.unplaced.items())]
    about = "Meetings that need a time or a room and have none."
    columns = ["class", "title", "professor", "size", "why"]
    return DataList("Unplaced", columns, rows, about, _all_is_well(view, "Nothing is unplaced."))


def conflict_status(conflict: Conflict) -> str:
    return "accepted" if conflict.accepted else "tolerated" if conflict.level == "tolerated" else "open"


@remembered
def conflicts(view: TermView, kind: str = "") -> DataList:
    rows = (
        (
            kind_name(each.kind),
            _first_class(view, each.detail),
            each.detail,
            conflict_status(each),
        )
        for each in view.conflicts
        if kind in ("", each.kind)
    )
    about = (
        "Broken hard rules. One is tolerated if the student system has it and no move was found to mend it. "
        "To accept one that is meant, pick its class up on the board."
    )
    title = f"Conflicts: {kind_name(kind).lower()}" if kind else "Conflicts"
    return _list(
        title, "kind class what_is_wrong status", rows, about, _all_is_well(view, "No hard rule is broken.")
    )


@remembered
def costs(view: TermView, kind: str) -> DataList:
    found = (each for each in view.score.violations if each.kind == kind and each.level in ("medium", "soft"))
    rows = (
        (_first_class(view, each.detail), each.detail, each.cost)
        for each in sorted(found, key=lambda each: -each.cost)
    )
    about = "What the schedule pays for this, the dearest first."
    return _list(
        kind_name(kind),
        "class what cost",
        rows,
        about,
        _all_is_well(view, "The schedule pays nothing for this."),
    )


@remembered
def unmet(view: TermView) -> DataList:
    term = view.term
    rows = (
        (key.course, term.courses[key.course].title, key.student, term.requests.get(key, "required"), why)
        for key, why in sorted(view.score.unmet.items(), key=lambda item: item[0][::-1])
    )
    return _list(
        "Requests not met",
        "course title student priority why",
        rows,
        "",
        _all_is_well(view, "Every request is met."),
    )


@remembered
def departures(view: TermView) -> list[Departure]:
    return departures_of(view.db, view.version) if view.number else []


def change_list(view: TermView) -> DataList:
    rows = (
        (
            str(each.key),
            each.class_id,
            each.change,
            each.was or place_text(each.source_time, each.source_room),
            each.wanted or place_text(each.time, each.room),
            each.cause.reason,
        )
        for each in (*accepted_changes(view.db, view.term.code), *departures(view))
    )
    about = "What the student system must take in to show this schedule."
    columns = "class class_id change in_the_student_system in_ttdb why"
    return _list(
        "Change list",
        columns,
        rows,
        about,
        _all_is_well(view, "The student system has every class where ttdb has it."),
    )


def _all_is_well(view: TermView, good_news: str) -> str:
    return good_news if view.number else "This term has no schedule yet."


def _first_class(view: TermView, text: str) -> str:
    return next(map(str, view.classes_in(text)), "")


def _list(
    title: str, columns: str, rows: Iterable[tuple[ListValue, ...]], about: str, if_empty: str
) -> DataList:
    names = columns.split()
    return DataList(title, names, [dict(zip(names, row, strict=True)) for row in rows], about, if_empty)
