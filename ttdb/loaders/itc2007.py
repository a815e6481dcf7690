"""Problems and solutions of the examination track of the International Timetabling Competition 2007."""

import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from ttdb.loaders.findings import quoted
from ttdb.loaders.limits import MAX_NUMBER, YEARS, read_bytes
from ttdb.model.errors import InputError
from ttdb.model.exams import Exam, ExamPeriod, ExamPlace, ExamRoomUse, ExamRule, ExamRuleKind
from ttdb.model.keys import MeetingKey, RequestKey, RoomKey
from ttdb.model.term import Building, Course, Meeting, Room, Section, Student, Term
from ttdb.model.times import MINUTES_PER_DAY

_SECTION = "1"
_PARTS = (
    "Exams",
    "Periods",
    "Rooms",
    "PeriodHardConstraints",
    "RoomHardConstraints",
    "InstitutionalWeightings",
)
_RULES: dict[str, ExamRuleKind] = {"AFTER": "order", "EXCLUSION": "apart", "EXAM_COINCIDENCE": "together"}
_WEIGHTS = {
    "TWOINAROW": ("two_in_a_row",),
    "TWOINADAY": ("two_in_a_day",),
    "PERIODSPREAD": ("spread_periods",),
    "NONMIXEDDURATIONS": ("mixed_lengths",),
    "FRONTLOAD": ("large_exams", "late_periods", "large_exam_late"),
}


def is_problem(path: Path) -> bool:
    return path.name.lower().removesuffix(".gz").endswith(".exam")


def is_solution(path: Path) -> bool:
    return path.name.lower().removesuffix(".gz").endswith((".sol", ".sln"))


def problem_name(path: Path) -> str:
    return path.name.partition(".")[0]


class _Line(NamedTuple):
    path: Path
    number: int
    cells: list[str]

    def error(self, complaint: str) -> InputError:
        return InputError(f"{self.path}, line {self.number}: {complaint}")

    def expect(self, form: str) -> None:
        if len(self.cells) != form.count(",") + 1:
            raise self.error(f"must read `{form}`.")

    def count_at(self, at: int, below: int = MAX_NUMBER + 1) -> int:
        text = self.cells[at]
        if not re.fullmatch(r"[0-9]{1,9}", text) or int(text) >= below:
            raise self.error(f"{quoted(text)} is not a whole number from 0 to {below - 1:,}.")
        return int(text)


def read_problem(path: Path, code: str) -> Term:
    """Each exam becomes a course with one section, and each room a building. They keep their numbers."""
    parts = _parts(path)
    periods = dict(map(_period, parts["Periods"], range(1, len(parts["Periods"]) + 1)))
    days = [period.day for period in periods]
    term = Term(code, min(days), max(days), dates_inferred=True, exam_periods=periods)
    for number, line in enumerate(parts["Exams"]):
        exam = str(number)
        students = {str(line.count_at(at, 10**9)) for at in range(1, len(line.cells))}
        term.exams[exam] = Exam((exam,), line.count_at(0))
        key = MeetingKey(exam, _SECTION)
        term.courses[exam], term.sections[key.section_key], term.meetings[key] = (
            Course(),
            Section(),
            Meeting(),
        )
        term.students |= dict.fromkeys(students, Student())
        term.enrollments |= {RequestKey(student, exam): (_SECTION,) for student in students}
    for number, line in enumerate(parts["Rooms"]):
        line.expect("capacity, penalty")
        term.buildings[str(number)], term.rooms[_room(number)] = Building(), Room(line.count_at(0))
        term.exam_rooms[_room(number)] = ExamRoomUse(None, line.count_at(1))
    term.exam_rules = list(dict.fromkeys(_rules(parts, len(term.exams))))
    for line in parts["InstitutionalWeightings"]:
        if (names := _WEIGHTS.get(line.cells[0])) is None:
            raise line.error(f"{quoted(line.cells[0])} is not one of {', '.join(_WEIGHTS)}.")
        line.expect(", ".join([line.cells[0], *names]))
        term.exam_competition |= {name: line.count_at(at) for at, name in enumerate(names, 1)}
    if missing := [word for word, names in _WEIGHTS.items() if names[0] not in term.exam_competition]:
        raise InputError(f"{path} has no weight {missing[0]}. Is the file cut off?")
    return term


def read_solution(path: Path, term: Term) -> dict[str, ExamPlace]:
    if not term.exam_competition:
        raise InputError(f"{path} is an ITC 2007 solution, but {term.code} is not an ITC 2007 problem.")
    lines, periods = list(_lines(path)), sorted(term.exam_periods, key=lambda period: period.position)
    if len(lines) != len(term.exams):
        raise InputError(f"{path} has {len(lines):,} lines, and {term.code} has {len(term.exams):,} exams.")
    sizes = dict.fromkeys(term.exams, 0)
    for _, code in term.enrollments:
        sizes[code] = sizes.get(code, 0) + 1
    places = {}
    for exam, line in enumerate(lines):
        line.expect("period, room")
        period, room = periods[line.count_at(0, len(periods))], _room(line.count_at(1, len(term.rooms)))
        places[str(exam)] = ExamPlace(period, ((room, sizes.get(str(exam), 0)),))
    return places


def _room(number: int) -> RoomKey:
    return RoomKey(str(number), str(number))


def _lines(path: Path) -> Iterator[_Line]:
    data = read_bytes(path)
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    for number, line in enumerate(text.splitlines(), 1):
        if cells := list(filter(None, map(str.strip, line.split(",")))):
            yield _Line(path, number, cells)


def _parts(path: Path) -> dict[str, list[_Line]]:
    parts: dict[str, list[_Line]] = {}
    counts, rows = [], None
    for line in _lines(path):
        if heading := re.fullmatch(r"\[(\w+)\s*(?::\s*([0-9]{1,9}))?\s*\]", line.cells[0]):
            if heading[1] not in _PARTS or heading[1] in parts:
                raise line.error(f"the parts are {', '.join(_PARTS)}, each once.")
            rows = parts[heading[1]] = []
            counts += [(line, int(heading[2]), rows)] if heading[2] else []
        elif rows is None:
            raise line.error("an ITC 2007 problem begins with a line such as [Exams:607].")
        else:
            rows.append(line)
    for line, count, rows in counts:
        if count != len(rows):
            raise line.error(f"{count:,} lines should follow, and {len(rows):,} do. Is the file cut off?")
    for name in _PARTS:
        if not parts.setdefault(name, []) and "Constraints" not in name:
            raise InputError(f"{path} has no [{name}]. Is the file cut off?")
    return parts


def _period(line: _Line, position: int) -> tuple[ExamPeriod, int]:
    line.expect("DD:MM:YYYY, HH:MM:SS, minutes, penalty")
    try:
        moment = datetime.strptime(" ".join(line.cells[:2]), "%d:%m:%Y %H:%M:%S")
    except ValueError:
        moment = None
    if moment is None or moment.year not in YEARS:
        raise line.error("must begin with a date and a time, such as 15:04:2005, 09:30:00.")
    start = moment.hour * 60 + moment.minute
    return ExamPeriod(
        moment.date(), start, start + line.count_at(2, MINUTES_PER_DAY + 1), position
    ), line.count_at(3)


def _rules(parts: dict[str, list[_Line]], exams: int) -> Iterator[ExamRule]:
    for line in parts["PeriodHardConstraints"]:
        line.expect("exam, constraint, exam")
        if (kind := _RULES.get(line.cells[1])) is None:
            raise line.error(f"{quoted(line.cells[1])} is not one of {', '.join(_RULES)}.")
        # AFTER names the later exam first.
        yield ExamRule(kind, (str(line.count_at(2, exams)), str(line.count_at(0, exams))))
    for line in parts["RoomHardConstraints"]:
        if line.cells[1:] != ["ROOM_EXCLUSIVE"]:
            raise line.error("must read `exam, ROOM_EXCLUSIVE`.")
        yield ExamRule("alone", (str(line.count_at(0, exams)),))
