"""The files of public/TERM: rooms, professors, courses, cohorts, departments, buildings. No students."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple, TypeVar

from ttdb.model.changes import professors_meetings
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.plurals import counted
from ttdb.model.schedule import Version
from ttdb.site import usage, wording
from ttdb.site.edition import Edition, Link, natural
from ttdb.site.folders import File
from ttdb.site.notes import swap_notes
from ttdb.site.pages import Pages
from ttdb.site.room_extras import room_extras

Owner = TypeVar("Owner")


class Directory(NamedTuple):
    """The list of every page of one kind."""

    name: str
    noun: str
    # Under their headings.
    groups: dict[str, list[Link]]

    @property
    def links(self) -> list[Link]:
        return [link for group in self.groups.values() for link in group]


def index_files(pages: Pages) -> Iterator[File]:
    """The term's front page, the lists of each kind of page, and what the search box looks through."""
    term = pages.edition.term
    directories = _directories(pages.edition)
    holidays = grouped(
        (name or "Holiday", wording.short_date(day)) for day, name in sorted(term.holidays.items())
    )
    swaps = sorted(chain.from_iterable(swap_notes(term).values()))
    exams = pages.exams.every()
    front = pages.render("term.html", directories=directories, holidays=holidays, swaps=swaps, exams=exams)
    yield "index.html", front
    if exams:
        yield "exams.html", pages.render("exams.html", exams=exams)
    for directory in directories:
        yield f"{directory.name}.html", pages.render("directory.html", directory=directory)
    found = [[each.noun, *link] for each in directories for link in each.links]
    yield "assets/search-index.js", f"window.searchIndex = {json.dumps(found)};\n".encode()


def timetable_files(pages: Pages) -> Iterator[File]:
    yield from _rooms(pages)
    if pages.edition.site.professor_pages:
        yield from _professors(pages)
    yield from _courses(pages)
    yield from _cohorts(pages)
    yield from _departments(pages)
    yield from _buildings(pages)


def _rooms(pages: Pages) -> Iterator[File]:
    edition = pages.edition
    now, before = _now_and_before(edition, _rooms_meetings)
    extras, rooms = room_extras(pages.listings), edition.term.rooms
    wholes = {key: RoomKey(key.building, room.part_of) for key, room in rooms.items() if room.part_of}
    parts = grouped((whole, edition.room(key)) for key, whole in wholes.items())
    for key, room in rooms.items():
        link = edition.room(key)
        facts = [link.detail if link.detail != link.text else "", room.type.capitalize()]
        if room.capacity is not None:
            facts.append(("At least " if room.capacity_inferred else "") + counted(room.capacity, "seat"))
        building = None if key.building == key.room else edition.building(key.building)
        facts = [*filter(None, facts), *sorted(room.features)]
        whole = edition.room(wholes[key]) if wholes.get(key) in rooms else None
        own = _in_order(parts[key])
        values = {"title": link.text, "building": building, "facts": facts, "whole": whole, "parts": own}
        yield from pages.with_calendar(
            "room.html", link, now[key], before[key], extras[key], exams=pages.exams.of_room(key), **values
        )


def _professors(pages: Pages) -> Iterator[File]:
    edition = pages.edition
    now, before = _now_and_before(edition, professors_meetings)
    for code, professor in edition.term.professors.items():
        link = edition.professor(code)
        department = edition.department(professor.department) if professor.department else None
        values = {"title": link.text, "department": department}
        yield from pages.with_calendar(
            "professor.html", link, now[code], before[code], exams=pages.exams.of_professor(code), **values
        )


def _courses(pages: Pages) -> Iterator[File]:
    edition = pages.edition
    now, before = _now_and_before(edition, _courses_meetings)
    for code, course in edition.term.courses.items():
        page = pages.render(
            "course.html",
            title=f"{code} {course.title}".strip(),
            course=edition.course(code),
            department=edition.department(course.department) if course.department else None,
            sections=len({key.section for key in now[code]}),
            timetable=pages.timetable(now[code], before[code], one_course=True),
            exams=pages.exams.of_courses(code),
        )
        yield edition.course(code).path, page


def _cohorts(pages: Pages) -> Iterator[File]:
    edition = pages.edition
    now, before = _now_and_before(edition, _cohorts_meetings)
    courses = grouped(
        ((cohort, entry.priority), edition.course(course))
        for (cohort, course), entry in edition.term.curricula.items()
    )
    for code in edition.term.cohorts:
        link = edition.cohort(code)
        lists = {
            "Required courses": _in_order(courses[code, "required"]),
            "Other courses": _in_order(courses[code, "preferred"]),
        }
        values = {"title": link.text, "code": link.detail, "courses": lists}
        exams = pages.exams.of_courses(*(each.text for own in lists.values() for each in own))
        yield from pages.with_calendar("cohort.html", link, now[code], before[code], exams=exams, **values)


def _departments(pages: Pages) -> Iterator[File]:
    edition, term = pages.edition, pages.edition.term
    now, before = _now_and_before(edition, _departments_meetings)
    parts = grouped((each.parent, edition.department(code)) for code, each in term.departments.items())
    staff = grouped((each.department, edition.professor(code)) for code, each in term.professors.items())
    within = grouped(
        (above, key) for code, keys in now.items() for above in term.lineage(code) for key in keys
    )
    for code, department in term.departments.items():
        link = edition.department(code)
        page = pages.render(
            "department.html",
            title=link.text,
            code=link.detail,
            parent=edition.department(department.parent) if department.parent else None,
            building=edition.building(department.home_building) if department.home_building else None,
            parts=_in_order(parts[code]),
            professors=_in_order(staff[code]) if edition.site.professor_pages else [],
            entries=pages.entries(now[code], before[code]),
            heat=usage.classes_by_hour(pages.listings.of(within[code]), term.week_start)
            if within[code]
            else None,
        )
        yield link.path, page


def _buildings(pages: Pages) -> Iterator[File]:
    edition, term = pages.edition, pages.edition.term
    meetings, _ = _now_and_before(edition, _rooms_meetings)
    rooms = grouped((key.building, key) for key in sorted(term.rooms, key=lambda key: natural(key.room)))
    residents = grouped(
        (each.home_building, edition.department(code)) for code, each in term.departments.items()
    )
    for code in term.buildings:
        link = edition.building(code)
        booked = {key: pages.listings.of(meetings[key]) for key in rooms[code]}
        page = pages.render(
            "building.html",
            title=link.text,
            code=link.detail,
            rooms=[
                (edition.room(key), term.rooms[key], usage.hours_a_week(booked[key], term.week_start))
                for key in booked
            ],
            departments=_in_order(residents[code]),
            heat=usage.rooms_by_hour(chain.from_iterable(booked.values()), term.week_start),
        )
        yield link.path, page


def _directories(edition: Edition) -> list[Directory]:
    term = edition.term

    def directory(noun: str, headed: Iterable[tuple[str, Link]]) -> Directory:
        groups = grouped(headed)
        return Directory(
            f"{noun}s", noun, {name: _in_order(groups[name]) for name in sorted(groups, key=natural)}
        )

    courses = (
        (edition.department(course.department).text if course.department else "", edition.course(code))
        for code, course in term.courses.items()
    )
    rooms = (
        ("" if key.building == key.room else edition.building(key.building).text, edition.room(key))
        for key in term.rooms
    )
    professors = ((link.text[:1].upper(), link) for link in map(edition.professor, term.professors))
    return [
        directory("course", courses),
        *([directory("professor", professors)] if edition.site.professor_pages else []),
        directory("room", rooms),
        directory("department", (("", edition.department(code)) for code in term.departments)),
        directory("building", (("", edition.building(code)) for code in term.buildings)),
        *(
            [directory("cohort", (("", edition.cohort(code)) for code in term.cohorts))]
            if term.cohorts
            else []
        ),
    ]


def _now_and_before(
    edition: Edition, meetings_of: Callable[[Version], dict[Owner, set[MeetingKey]]]
) -> tuple[dict[Owner, set[MeetingKey]], dict[Owner, set[MeetingKey]]]:
    before = meetings_of(edition.previous) if edition.previous else {}
    return defaultdict(set, meetings_of(edition.version)), defaultdict(set, before)


def _rooms_meetings(version: Version) -> dict[RoomKey, set[MeetingKey]]:
    return _sets((place.room, key) for key, place in version.schedule.placements.items() if place.room)


def _courses_meetings(version: Version) -> dict[str, set[MeetingKey]]:
    return _sets((key.course, key) for key in version.term.meetings)


def _cohorts_meetings(version: Version) -> dict[str, set[MeetingKey]]:
    meetings = _courses_meetings(version)
    return _sets(
        (cohort, key) for cohort, course in version.term.curricula for key in meetings.get(course, ())
    )


def _departments_meetings(version: Version) -> dict[str, set[MeetingKey]]:
    return _sets((version.term.courses[key.course].department, key) for key in version.term.meetings)


def _sets(pairs: Iterable[tuple[Owner, MeetingKey]]) -> dict[Owner, set[MeetingKey]]:
    return {owner: set(keys) for owner, keys in grouped(pairs).items()}


def _in_order(links: Iterable[Link]) -> list[Link]:
    return sorted(links, key=lambda link: (natural(link.text), link.path))
