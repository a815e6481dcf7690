"""The courses, sections and professors of a generated campus."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from random import Random
from typing import NamedTuple

from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey
from ttdb.model.term import Course, Meeting, Professor, Section, Term
from ttdb.sample.campus import share_out
from ttdb.sample.sizes import CampusSize
from ttdb.sample.words import TITLES_BY_LEVEL, Discipline, Subject, professor_name

SEATS_PER_STUDENT = 6
_CROSS_LISTED = 0.3
_HALF_TERM = 0.15


class ComponentKind(NamedTuple):
    """One component of a kind of course."""

    component: str
    room_type: str
    patterns: tuple[str, ...]
    usual_size: int


_USUAL = ("3x50", "3x50", "3x50", "2x75", "2x75")
_LONG = ("2x75", "1x170")
LARGE_LECTURE = ComponentKind("lecture", "auditorium", _USUAL, 110)
LECTURE = ComponentKind("lecture", "classroom", _USUAL, 34)
SEMINAR = ComponentKind("seminar", "seminar room", ("3x50", *_LONG), 16)
COLLOQUIUM = ComponentKind("seminar", "conference room", _LONG, 12)
WORKSHOP = ComponentKind("workshop", "unspecified", _USUAL, 20)
STUDIO = ComponentKind("studio", "studio", ("3x50", *_LONG), 16)
REHEARSAL = ComponentKind("rehearsal", "theater", ("3x50", *_LONG), 28)
LAB = ComponentKind("lab", "laboratory", ("1x170",), 22)
COMPUTER_LAB = ComponentKind("lab", "computer cluster", ("1x170",), 24)
DISCUSSION = ComponentKind("discussion", "classroom", ("1x50",), 22)

# The main component in each field, as often as it is listed, and the one that may go with a lecture.
_MAIN_COMPONENTS: dict[Discipline, list[ComponentKind]] = {
    "science": [LECTURE] * 7 + [SEMINAR, COLLOQUIUM],
    "numbers": [LECTURE] * 8 + [SEMINAR, WORKSHOP],
    "letters": [LECTURE] * 5 + [SEMINAR] * 4 + [COLLOQUIUM, WORKSHOP],
    "society": [LECTURE] * 7 + [SEMINAR] * 2 + [COLLOQUIUM, WORKSHOP],
    "arts": [STUDIO] * 4 + [REHEARSAL] * 2 + [LECTURE] * 2,
}
_SMALL_GROUPS: dict[Discipline, ComponentKind] = {
    "science": LAB,
    "numbers": COMPUTER_LAB,
    "letters": DISCUSSION,
    "society": DISCUSSION,
}


def add_courses(term: Term, subjects: dict[str, Subject], size: CampusSize, random: Random) -> None:
    """Adds courses and sections. A few departments and classes are large, and most are small."""
    catalogue = _Catalogue(term, subjects, random)
    weights = {department: random.lognormvariate(0, 0.45) for department in subjects}
    for department, quota in share_out(size.classes, weights).items():
        goal = len(term.meetings) + quota
        while len(term.meetings) < goal:
            catalogue.add_course(department, most=goal - len(term.meetings))
    _fit_limits(term, size.students)


class _Catalogue:
    def __init__(self, term: Term, subjects: dict[str, Subject], random: Random) -> None:
        self.term, self.subjects, self.random = term, subjects, random
        self.in_field = grouped((subject.field, department) for department, subject in subjects.items())
        self.numbers: Counter[tuple[str, int]] = Counter()

    def add_course(self, department: str, most: int) -> None:
        """Adds a course of at most `most` classes. A department's first is its large introduction."""
        random, field = self.random, self.subjects[department].field
        is_first = not self.numbers[department, 1]
        level = 1 if is_first else random.choice((1, 2, 2, 3, 3, 4))
        main = random.choice(_MAIN_COMPONENTS[field])
        if field != "arts" and (is_first or (level == 1 and random.random() < 0.3)):
            main = LARGE_LECTURE
        course = self._name_course(department, level)
        size = round(main.usual_size * random.lognormvariate(0, 0.45 if main.component == "lecture" else 0.2))
        count = min(most, random.choice((1, 1, 2, 2, 3, 5)) if level <= 2 and main != LARGE_LECTURE else 1)
        small = _SMALL_GROUPS.get(field)
        wants_groups = main == LARGE_LECTURE or (main == LECTURE and small != DISCUSSION and level == 2)
        groups = min(8, max(2, round(size / small.usual_size))) if small and wants_groups else 0
        if small and groups and groups < most:
            lectures = min(count, 2, most // (groups + 1))
            for lecture in range(1, lectures + 1):
                parent = self._add_section(course, f"{lecture:02}", main, size // groups * groups).section
                for group in range(1, groups + 1):
                    self._add_section(course, f"{lecture}{group}", small, size // groups, parent)
            return
        keys = [self._add_section(course, f"{n + 1:02}", main, size) for n in range(count)]
        if main in (STUDIO, WORKSHOP, COLLOQUIUM) and random.random() < _HALF_TERM:
            self._shorten(keys)
        elif main == SEMINAR and count == 1 < most and random.random() < _CROSS_LISTED:
            self._cross_list(keys[0], level)

    def _name_course(self, department: str, level: int, title: str = "") -> str:
        subject, index = self.subjects[department], self.numbers[department, level]
        self.numbers[department, level] += 1
        topics, frames = subject.topics.split(";"), TITLES_BY_LEVEL[level]
        if (level, index) == (1, 0):
            title = title or f"Introduction to {subject.name}"
        topic = topics[(index + level - 2) % len(topics)]
        frame = frames[index // len(topics) % len(frames)]
        title = title or frame.format(topic if frame == "{}" else topic.replace("The ", "the "))
        code = f"{department} {level}{index + 1:02}"
        self.term.courses[code] = Course(title, department, min_level=level - 1 if level > 2 else None)
        return code

    def _add_section(
        self, course: str, code: str, kind: ComponentKind, limit: int, parent: str = ""
    ) -> MeetingKey:
        key = MeetingKey(course, code)
        self.term.sections[key.section_key] = Section(kind.component, parent, limit=limit)
        self.term.meetings[key] = Meeting(pattern=self.random.choice(kind.patterns), room_type=kind.room_type)
        return key

    def _shorten(self, keys: list[MeetingKey]) -> None:
        middle = self.term.start_date + timedelta(weeks=7)
        for key in keys:
            meeting = self.term.meetings[key]
            halves = replace(meeting, end_date=middle - timedelta(3)), replace(meeting, start_date=middle)
            self.term.meetings[key] = self.random.choice(halves)

    def _cross_list(self, key: MeetingKey, level: int) -> None:
        term, course = self.term, self.term.courses[key.course]
        other = self.random.choice(self.in_field[self.subjects[course.department].field])
        if other != course.department and level > 1:
            twin = MeetingKey(self._name_course(other, level, course.title), key.section)
            term.sections[twin.section_key] = replace(term.sections[key.section_key], limit=6)
            term.meetings[key] = term.meetings[twin] = replace(term.meetings[key], cross_list=key.course)


def _fit_limits(term: Term, students: int) -> None:
    """Scales the limits to the number of students, within reason. A lecture seats all of its groups."""
    offered = sum(section.size for section in term.sections.values() if not section.parent)
    scale = min(2, max(0.6, SEATS_PER_STUDENT * students / offered))
    in_groups: Counter[tuple[str, str]] = Counter()
    for key, section in term.sections.items():
        step = 2 if section.size * scale < 30 else 5
        limit = max(6, step * round(section.size * scale / step))
        term.sections[key] = replace(section, limit=limit)
        in_groups[key.course, section.parent] += limit
    for key, section in term.sections.items():
        if key in in_groups:
            term.sections[key] = replace(section, limit=in_groups[key])


def add_professors(term: Term, size: CampusSize) -> None:
    """Gives each professor an even share of their department's classes, from as few courses as may be."""
    owners = ((term.meetings[event[0]].cross_list or event[0].course, event) for event in term.events())
    taught = grouped((term.courses[course].department, event) for course, event in owners)
    loads = {department: len(events) for department, events in taught.items()}
    for department, count in share_out(size.professors, loads).items():
        events = taught[department]
        for index in range(count):
            mine = events[index * len(events) // count : (index + 1) * len(events) // count]
            number = len(term.professors)
            code = f"P{number + 1:0{len(str(size.professors))}}"
            term.professors[code] = Professor(professor_name(number), department, max(4, len(mine)))
            for key in (key for event in mine for key in event):
                term.meetings[key] = replace(term.meetings[key], professors=(code,))
