"""Problems and solutions of the International Timetabling Competition 2019."""

from collections import defaultdict
from collections.abc import Container
from datetime import date, timedelta
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from ttdb.loaders.limits import MAX_NUMBER, MAX_WEEKS, read_bytes
from ttdb.loaders.parsers.values import parse_rule
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey, RequestKey, RoomKey, SectionKey
from ttdb.model.rules import RULE_ARGUMENTS, Preference, Rule
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import (
    NO_ROOM,
    Building,
    Competition,
    Course,
    Meeting,
    Room,
    RoomOption,
    Section,
    Student,
    Term,
    TimeOption,
)
from ttdb.model.times import ITC_SLOT_MINUTES as SLOT_MINUTES
from ttdb.model.times import MINUTES_PER_DAY, Time

# A problem has weeks but no dates, so it is given this Monday.
FIRST_DAY = date(2019, 1, 7)


def is_xml(path: Path) -> bool:
    return path.name.lower().endswith((".xml", ".xml.gz"))


class Document:
    """One XML file. Its DTD is never fetched, and a file that declares entities is refused."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self.root: Element = ElementTree.fromstring(read_bytes(path))
        except DefusedXmlException as error:
            raise InputError(
                f"{path} declares XML entities, which ttdb doesn't expand. Remove them."
            ) from error
        except (ParseError, LookupError, ValueError) as error:
            raise InputError(f"{path} is not well-formed XML: {error}.") from error
        if self.root.tag not in ("problem", "solution"):
            raise self._error(self.root, "is neither an ITC 2019 <problem> nor a <solution>.")
        self.is_problem = self.root.tag == "problem"
        self.name = self.root.get("name", "").strip()
        self._weeks = MAX_WEEKS

    def problem(self) -> Term:
        if not self.is_problem:
            raise self._error(self.root, "is a solution, where a problem was expected.")
        self._weeks = self._number(self.root, "nrWeeks")
        if not 1 <= self._weeks <= MAX_WEEKS:
            raise self._error(self.root, f"must have from 1 to {MAX_WEEKS} weeks.")
        if self._number(self.root, "slotsPerDay") * SLOT_MINUTES != MINUTES_PER_DAY:
            raise self._error(self.root, f"must have {MINUTES_PER_DAY // SLOT_MINUTES} slots a day.")
        weights = self.root.find("optimization")
        if weights is None:
            raise self._error(self.root, "has no <optimization> weights.")
        term = Term(self._text(self.root, "name"), FIRST_DAY, FIRST_DAY + timedelta(7 * self._weeks - 1))
        term.dates_inferred = True
        term.competition = Competition(*(self._number(weights, name) for name in Competition._fields))
        self._read_rooms(term)
        classes = self._read_courses(term)
        term.rules = [self._rule(rule, classes) for rule in self.root.iterfind("distributions/distribution")]
        for student in self.root.iterfind("students/student"):
            code = self._new_id(student, term.students)
            term.students[code] = Student()
            for course in student.iterfind("course"):
                term.requests[RequestKey(code, self._known(course, "id", term.courses))] = "required"
        return term

    def solution(self, term: Term) -> Schedule:
        if self.is_problem:
            raise self._error(self.root, "is a problem, where a solution was expected.")
        if term.competition is None:
            raise InputError(
                f"{self.path} is an ITC 2019 solution, but {term.code} is not an ITC 2019 problem."
            )
        classes = {key.section: key for key in term.meetings}
        schedule, seen = Schedule(), set[str]()
        seats: dict[RequestKey, set[str]] = defaultdict(set)
        for answer in self.root.iterfind("class"):
            key = classes[self._known(answer, "id", classes)]
            seen.add(self._new_id(answer, seen))
            if placement := self._placement(answer, term, term.meetings[key]):
                schedule.placements[key] = placement
            for student in answer.iterfind("student"):
                seats[RequestKey(self._known(student, "id", term.students), key.course)].add(key.section)
        schedule.enrollments = {request: tuple(sorted(sections)) for request, sections in seats.items()}
        return schedule

    def _placement(self, answer: Element, term: Term, meeting: Meeting) -> Placement | None:
        needs_room = meeting.room_type != NO_ROOM
        if answer.get("start") is None or (needs_room and answer.get("room") is None):
            return None
        start = self._number(answer, "start") * SLOT_MINUTES
        wanted = self._mask(answer, "days", 7), start, self._mask(answer, "weeks", self._weeks)
        # A solution gives no length, so the first time that matches is meant.
        for time, _ in term.patterns[meeting.pattern]:
            if (time.days, time.start, time.weeks) == wanted:
                code = self._known(answer, "room", term.buildings) if needs_room else None
                return Placement(time, RoomKey(code, code) if code else None)
        raise self._error(answer, f"has a time that {term.code} doesn't offer it. Is this its solution?")

    def _read_rooms(self, term: Term) -> None:
        rooms = self.root.findall("rooms/room")
        for room in rooms:
            code = self._new_id(room, term.buildings)
            key = RoomKey(code, code)
            term.buildings[code] = Building()
            term.rooms[key] = Room(self._number(room, "capacity"))
            for closed in room.iterfind("unavailable"):
                time = self._time(closed)
                time = time._replace(end=min(time.end, MINUTES_PER_DAY))
                if time.days and time.weeks and time.start < time.end:
                    term.preferences.append(Preference("room", str(key), "never", time))
        for room in rooms:
            for travel in room.iterfind("travel"):
                here, there = self._text(room, "id"), self._known(travel, "room", term.buildings)
                term.distances.pop((there, here), None)
                term.distances[here, there] = self._number(travel, "value") * SLOT_MINUTES

    def _read_courses(self, term: Term) -> dict[str, SectionKey]:
        classes: dict[str, SectionKey] = {}
        patterns: dict[tuple[TimeOption, ...], str] = {}
        for course in self.root.iterfind("courses/course"):
            code = self._new_id(course, term.courses)
            term.courses[code] = Course()
            siblings = {self._text(element, "id") for element in course.iterfind("config/subpart/class")}
            for config in course.iterfind("config"):
                for subpart in config.iterfind("subpart"):
                    for element in subpart.iterfind("class"):
                        key = SectionKey(code, self._new_id(element, classes))
                        classes[key.section] = key
                        term.sections[key] = Section(
                            component=self._text(subpart, "id"),
                            parent=self._known(element, "parent", siblings) if element.get("parent") else "",
                            configuration=self._text(config, "id"),
                            limit=self._number(element, "limit"),
                        )
                        pattern = patterns.setdefault(self._times(element), f"times {len(patterns) + 1}")
                        term.meetings[MeetingKey(*key)] = self._meeting(element, pattern, term)
        term.patterns = {name: times for times, name in patterns.items()}
        return classes

    def _meeting(self, element: Element, pattern: str, term: Term) -> Meeting:
        penalties = {
            self._known(room, "id", term.buildings): self._number(room, "penalty", default="0")
            for room in element.iterfind("room")
        }
        if element.get("room") == "false" or not penalties:
            return Meeting(pattern=pattern, room_type=NO_ROOM)
        options = tuple(RoomOption(RoomKey(code, code), penalty) for code, penalty in penalties.items())
        return Meeting(pattern=pattern, room_options=options)

    def _times(self, element: Element) -> tuple[TimeOption, ...]:
        # A solution cannot tell apart times that differ only in length, so only the first is ever meant.
        options: dict[tuple[int, int, int], TimeOption] = {}
        for child in element.iterfind("time"):
            time = self._time(child)
            if not (time.days and time.weeks and time.start < time.end <= MINUTES_PER_DAY):
                raise self._error(element, "has a time that is empty or runs past midnight.")
            option = TimeOption(time, self._number(child, "penalty", default="0"))
            options.setdefault((time.days, time.start, time.weeks), option)
        if not options:
            raise self._error(element, "has no <time>.")
        return tuple(options.values())

    def _rule(self, element: Element, classes: dict[str, SectionKey]) -> Rule:
        try:
            kind, numbers = parse_rule(self._text(element, "type"))
        except ValueError as error:
            raise self._error(element, str(error)) from error
        arguments = tuple(
            number * SLOT_MINUTES if unit == "minutes" else number
            for number, unit in zip(numbers, RULE_ARGUMENTS[kind], strict=True)
        )
        members = tuple(classes[self._known(member, "id", classes)] for member in element.iterfind("class"))
        weight = None if element.get("required") == "true" else self._number(element, "penalty", default="0")
        return Rule(kind, members, arguments, weight)

    def _time(self, element: Element) -> Time:
        start, length = (self._number(element, name) * SLOT_MINUTES for name in ("start", "length"))
        days, weeks = self._mask(element, "days", 7), self._mask(element, "weeks", self._weeks)
        return Time(days, start, start + length, weeks)

    def _text(self, element: Element, name: str, default: str = "") -> str:
        if text := element.get(name, default).strip():
            return text
        raise self._error(element, f"needs the attribute '{name}'.")

    def _number(self, element: Element, name: str, default: str = "") -> int:
        text = self._text(element, name, default)
        if text.isdecimal() and len(text) < 10 and int(text) <= MAX_NUMBER:
            return int(text)
        raise self._error(element, f"needs a whole number from 0 to {MAX_NUMBER:,} in '{name}'.")

    def _mask(self, element: Element, name: str, longest: int) -> int:
        text = self._text(element, name)
        if len(text) > longest or text.strip("01"):
            raise self._error(element, f"needs at most {longest} 0s and 1s in '{name}'.")
        return int(text[::-1], 2)

    def _new_id(self, element: Element, taken: Container[str]) -> str:
        if (code := self._text(element, "id")) in taken:
            raise self._error(element, "is listed twice.")
        return code

    def _known(self, element: Element, name: str, codes: Container[str]) -> str:
        if (code := self._text(element, name)) not in codes:
            raise self._error(element, f"has the {name} '{code}', which the problem doesn't define there.")
        return code

    def _error(self, element: Element, complaint: str) -> InputError:
        attributes = "".join(f' {name}="{value[:40]}"' for name, value in element.items())
        return InputError(f"{self.path}: <{element.tag}{attributes}> {complaint}")
