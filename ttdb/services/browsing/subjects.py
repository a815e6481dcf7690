"""One class, room, professor or student, with its week."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ttdb.model.departures import place_text
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.lists import DataList, ListValue
from ttdb.model.plurals import counted
from ttdb.services.browsing import lists
from ttdb.services.browsing.view import TermView
from ttdb.services.names import find_meetings, find_room
from ttdb.site import grid, usage, wording


@dataclass(frozen=True, slots=True)
class WeekBlock:
    """One meeting, or several at the very same time. It covers `width` of `lanes` from `lane`."""

    start: int
    end: int
    lane: int
    width: int
    lanes: int
    classes: list[dict[str, ListValue]]


@dataclass(frozen=True, slots=True)
class SubjectWeek:
    hours: list[int]
    # Under each day's name.
    days: dict[str, list[WeekBlock]]


@dataclass(frozen=True, slots=True)
class SubjectPage:
    title: str
    about: str
    facts: dict[str, str]
    classes: DataList
    # None: it has nothing at any time.
    week: SubjectWeek | None
    # What happens on single dates.
    dates: list[str]
    warnings: list[str] = field(default_factory=list)
    # The query that shows it on the board.
    on_the_board: dict[str, str] = field(default_factory=dict)


def a_class(view: TermView, name: str, *, with_students: bool) -> SubjectPage:
    term = view.term
    key = view.class_names.get(name) or find_meetings(term, name)[0].section_key
    course, section, keys = term.courses[key.course], term.sections[key], view.of_section.get(key, [])
    others = {str(other) for each in keys for other in view.listings[each].together if other != each}
    seated = len(view.rosters.get(key, ()))
    facts: dict[str, object] = {
        "Department": course.department,
        "Kind": section.component,
        "Class id": section.class_id,
        "Limit": section.limit,
        "Enrolled": section.enrolled,
        "Seated by ttdb": seated if seated and section.enrolled is None else None,
        "Taught with": ", ".join(sorted(others)),
        "Dates": "; ".join(dict.fromkeys(filter(None, (view.listings[each].dates for each in keys)))),
        "Needs": ", ".join(sorted({need for each in keys for need in term.meetings[each].features})),
    }
    for each in lists.departures(view):
        if each.key in keys and (each.source_time or each.source_room):
            label = "In the student system" + (f" (meeting {each.key.meeting})" if len(keys) > 1 else "")
            facts[label] = f"{place_text(each.source_time, each.source_room)}. Moved: {each.cause.reason}"
    warnings = [
        f"{each} is unplaced: {view.score.unplaced[each]}" for each in keys if each in view.score.unplaced
    ]
    for conflict in view.conflicts:
        is_private = conflict.kind == "enrollment" and not with_students
        if not is_private and str(key) in conflict.detail and key in view.classes_in(conflict.detail):
            warnings.append(conflict.detail + (" (accepted)" if conflict.accepted else ""))
    board = {"department": course.department, "class": str(keys[0] if keys else key)}
    return replace(_subject(view, str(key), course.title, facts, keys), warnings=warnings, on_the_board=board)


def roster(view: TermView, name: str) -> DataList:
    key = view.class_names.get(name) or find_meetings(view.term, name)[0].section_key
    return replace(lists.student_list(view, view.rosters.get(key, ())), title=f"Students of {key}")


def a_room(view: TermView, name: str) -> SubjectPage:
    term = view.term
    key = find_room(term, name)
    room, keys, building = term.rooms[key], view.in_room.get(key, []), term.buildings.get(key.building)
    hours = usage.hours_a_week(view.listings.of(keys), term.week_start)
    facts: dict[str, object] = {
        "Seats": f"{room.capacity:,}{' (inferred)' * room.capacity_inferred}" if room.capacity else "unknown",
        "Type": room.type,
        "Features": ", ".join(sorted(room.features)),
        "Kept for": room.department,
        "Part of": room.part_of,
        "In use": f"{hours:,.0f} hours a week",
    }
    subject = _subject(view, str(key), building.name if building else "", facts, keys)
    # Bookings belong to no version, so they are read anew.
    for booking in sorted(view.db.read_bookings(term.code).values(), key=lambda each: each.span):
        if booking.room == key:
            when = wording.dates(sorted(set(booking.span))).replace(", ", " – ")
            subject.dates.append(f"{when}, {booking.time}: booked for {booking.title or 'an event'}")
    return replace(subject, on_the_board={"room": str(key)})


def a_professor(view: TermView, code: str) -> SubjectPage:
    if (professor := view.term.professors.get(code)) is None:
        raise InputError(
            f"{view.term.code} has no professor '{code}'.{did_you_mean(code, view.term.professors)}"
        )
    keys = view.of_professor.get(code, [])
    facts: dict[str, object] = {
        "Department": professor.department,
        "Teaches": counted(len({key.section_key for key in keys}), "class", "classes"),
        "At most": professor.max_classes,
    }
    subject = _subject(view, professor.name or code, "Professor", facts, keys)
    return replace(subject, on_the_board={"professor": code})


def a_student(view: TermView, code: str) -> SubjectPage:
    if (student := view.term.students.get(code)) is None:
        raise InputError(f"{view.term.code} has no student '{code}'.")
    sections: list[SectionKey] = view.seats.get(code, [])
    facts: dict[str, object] = {
        "Code": code,
        "Major": student.major,
        "Level": student.level,
        "Groups": ", ".join(sorted(student.groups)),
    }
    keys = [key for section in sections for key in view.of_section.get(section, ())]
    unmet = [
        f"No seat in {key.course}: {why}" for key, why in view.score.unmet.items() if key.student == code
    ]
    return replace(_subject(view, student.name or code, "Student", facts, keys), warnings=unmet)


def _subject(
    view: TermView, title: str, about: str, facts: dict[str, object], keys: Iterable[MeetingKey]
) -> SubjectPage:
    keys = sorted(keys)
    listings, classes = view.listings.of(keys), lists.class_list(view, keys)
    row_of = dict(zip(keys, classes.rows, strict=True))
    laid_out = grid.lay_out(
        [(each.time, row_of[each.key]) for each in listings if each.time], view.term.week_start
    )
    days = {
        wording.DAY_NAMES[day.number]: [
            WeekBlock(each.start, each.end, each.lane, each.width, each.lanes, each.items)
            for each in day.blocks
        ]
        for day in laid_out.days
    }
    return SubjectPage(
        title,
        about,
        {name: str(value) for name, value in facts.items() if value not in (None, "")},
        classes,
        None if laid_out.is_empty else SubjectWeek(list(laid_out.hours), days),
        [
            f"{note.when}: {each.key} {note.mark.lower()} {note.what}"
            for each in listings
            for note in each.notes
        ],
    )
