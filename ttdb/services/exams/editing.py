"""An exam timetable against today's data: what is wrong with it, what each period would do, and moves."""

import re
from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple, Self

from ttdb.analysis.exams.survey import ExamOutcome, ExamSurvey, impossible_exams
from ttdb.analysis.exams.timetable import new_version
from ttdb.db import Database
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.exams import ExamPeriod, ExamPlace, ExamVersion, ScheduledExam
from ttdb.model.keys import RoomKey
from ttdb.model.plurals import counted, some
from ttdb.model.times import clock
from ttdb.problem.exams.finals import Finals
from ttdb.problem.exams.instance import Assignment
from ttdb.scoring.exams import exam_conflicts
from ttdb.services.context import check_term
from ttdb.services.dates.reading import read_date
from ttdb.services.exams.opening import open_finals, read_exam_term
from ttdb.services.exams.versions import ExamReport, describe, exam_place_json
from ttdb.services.names import find_room, read_hours
from ttdb.settings import ExamWeights


class PeriodChoice(NamedTuple):
    """What a period would do for an exam. It names no student."""

    # It has no rooms if none are free.
    place: ExamPlace
    is_present: bool
    # The hard rules that it would break.
    blocked_by: list[str]
    # Against its present place, or against none.
    cost_change: int
    breakdown_change: dict[str, int]
    # How many of its students have each other exam at once, and how many it gives three in a day.
    clashes: dict[str, int]
    three_in_a_day: int


@dataclass(frozen=True, slots=True)
class ExamExplanation:
    term: str
    version: int
    code: str
    exam: ScheduledExam
    # What it costs where it is.
    breakdown: dict[str, int]
    periods: list[PeriodChoice]


@dataclass(frozen=True, slots=True)
class ExamCheck:
    term: str
    # The timetable that was checked, if there is one.
    version: int | None
    exams: int
    periods: int
    # What no search can mend, and what a repair of the version would.
    problems: list[str]
    outdated: list[str]
    warnings: list[str]


class OpenExams:
    """A version in memory, with today's data. It answers many questions for the price of one reading."""

    def __init__(self, db: Database, term: str, weights: ExamWeights, version: int | None = None) -> None:
        self.base = db.exams.read(term, version)
        self.finals = open_finals(db, read_exam_term(db, term), weights, self.base)
        self._solution = self.finals.solution(self.base.places)

    def on(self, base: ExamVersion) -> Self:
        """Another version with the same data, not read again. With a matrix, it must be the same version."""
        other = copy(self)
        other.base, other._solution = base, self.finals.solution(base.places)
        return other

    def timetable(self) -> ExamVersion:
        """As it stands with the moves applied, scored, and not stored."""
        return new_version(self.finals, self._solution, "edited", self.base)

    def periods_for(self, exam: str) -> list[PeriodChoice]:
        """What each period would do for the exam, in its present rooms if they are free, else in the best."""
        number = self.find_exam(exam)
        survey, now = self._survey(number)
        return [
            self._choice(now if now and period == now.assignment.period else survey.in_period(period), now)
            for period in range(len(self.finals.periods))
        ]

    def evaluate(self, exam: str, period: ExamPeriod | None, rooms: Sequence[RoomKey] = ()) -> PeriodChoice:
        """What a move would do. With no period it keeps its own, and with no rooms it gets the best."""
        finals, number = self.finals, self.find_exam(exam)
        survey, now = self._survey(number)
        if period not in finals.periods and (period or not now):
            raise InputError(f"Name one of the exam periods for {exam}: {some(finals.periods)}.")
        at = finals.periods.index(period) if period else self._solution[number].period
        if unusable := [room for room in rooms if room not in finals.room_index]:
            raise InputError(f"{some(unusable)} has no seats for exams. Give it a capacity in exam_rooms.")
        seats = finals.instance.seat(number, {finals.room_index[room] for room in rooms})
        return self._choice(survey.at(Assignment(at, seats)) if rooms else survey.in_period(at), now)

    def apply(self, exam: str, place: ExamPlace) -> None:
        self._solution |= self.finals.solution({self.finals.exams[self.find_exam(exam)].code: place})

    def explain(self, exam: str) -> ExamExplanation:
        number = self.find_exam(exam)
        code, (_, now) = self.finals.exams[number].code, self._survey(number)
        info, costs = self.base.info, now.breakdown if now else {}
        return ExamExplanation(
            info.term, info.number, code, self.timetable().exams[code], costs, self.periods_for(code)
        )

    def outdated(self) -> list[str]:
        """How today's data departs from what the version saw, and the hard rules that it breaks today."""
        finals, stored = self.finals, self.base.exams
        today = {exam.code: exam for exam in finals.exams}
        placed = {finals.exams[number].code for number in self._solution}
        both = [(stored[code], exam) for code, exam in today.items() if code in stored]
        lists = {
            "New exams": [code for code in today if code not in stored],
            "Exams that are gone": [code for code in stored if code not in today],
            "Exams whose period or room is gone": [
                c for c in self.base.places if c in today and c not in placed
            ],
            "Exams whose students have changed": [
                new.code for old, new in both if (set(old.students), old.size) != (new.students, new.size)
            ],
            "Exams whose length or professors have changed": [
                new.code
                for old, new in both
                if (old.minutes, old.professors) != (new.row.minutes, new.professors)
            ],
        }
        broken = [
            each.detail for each in exam_conflicts(finals.instance, self._solution) if each.level == "hard"
        ]
        return [f"{what}: {some(codes)}" for what, codes in lists.items() if codes] + broken

    def find_exam(self, text: str) -> int:
        """An exam by its code, or by a class or course that sits it."""
        finals = self.finals
        names = [*finals.rosters.index, *map(str, finals.term.sections), *finals.term.courses]
        found = finals.rosters.named(text) or finals.rosters.named(
            next((name for name in names if name.casefold().split() == text.casefold().split()), "")
        )
        if len(found) > 1:
            raise InputError(
                f"{text} has several exams. Name one: {some(finals.exams[n].code for n in found)}."
            )
        if not found:
            raise InputError(
                f"{finals.term.code} has no exam '{text}'.{did_you_mean(text, finals.rosters.index)}"
            )
        return found[0]

    def read_period(self, text: str) -> ExamPeriod:
        """A period as typed: its date, and its start unless it is the day's only one."""
        day_text, _, hour = re.sub(r"^[A-Za-z]{3} (?=\d{4}-)", "", text.strip()).partition(" ")
        day, start = read_date(self.finals.term, day_text), read_hours(hour)[1] if hour else None
        that_day = [period for period in self.finals.periods if period.day == day]
        if len(found := [period for period in that_day if start in (None, period.start)]) == 1:
            return found[0]
        choices = (f"'{period.day} {clock(period.start)}'" for period in that_day or self.finals.periods)
        raise InputError(f"'{text}' is not one exam period. Name one of {some(choices, 6)}.")

    def _survey(self, exam: int) -> tuple[ExamSurvey, ExamOutcome | None]:
        survey = ExamSurvey(self.finals.instance, self._solution, exam)
        return survey, survey.at(self._solution[exam]) if exam in self._solution else None

    def _choice(self, outcome: ExamOutcome, now: ExamOutcome | None) -> PeriodChoice:
        change = Counter(outcome.breakdown)
        change.subtract(now.breakdown if now else {"unplaced": self.finals.instance.weights.unplaced})
        return PeriodChoice(
            self.finals.place(outcome.assignment),
            now is not None and now.assignment == outcome.assignment,
            [each.detail if len(each.exams) > 1 else each.reason for each in outcome.hard],
            change.total(),
            {kind: cost for kind, cost in change.items() if cost},
            {self.finals.exams[other].code: count for other, count in outcome.clashes.items()},
            outcome.three_in_a_day,
        )


def check(db: Database, term: str, weights: ExamWeights, version: int | None = None) -> ExamCheck:
    """Checks the data, and the latest timetable or that version against it."""
    opened = OpenExams(db, term, weights, version) if version is not None or db.exams.of(term) else None
    return check_opened(
        opened.finals if opened else open_finals(db, read_exam_term(db, term), weights), opened
    )


def check_opened(finals: Finals, opened: OpenExams | None) -> ExamCheck:
    term, instance = finals.term.code, finals.instance
    problems = [f"{instance.exams[exam].name}: {reason}" for exam, reason in impossible_exams(instance)]
    needed = sum(each.size * each.spacing for each in instance.exams if each.needs_room)
    seats = sum(
        room.capacity
        for number, room in enumerate(instance.rooms)
        for period in range(len(instance.periods))
        if (number, period) not in instance.closed
    )
    if needed > seats:
        problems.append(f"The exams need {counted(needed, 'seat')}, and all periods have {seats:,} together")
    if busy := sum(count for exams, count in instance.students.items() if len(exams) > len(instance.periods)):
        problems.append(f"There are fewer periods than exams for {counted(busy, 'student')}")
    number, outdated = (opened.base.info.number, opened.outdated()) if opened else (None, [])
    return ExamCheck(
        term, number, len(instance.exams), len(instance.periods), problems, outdated, finals.warnings
    )


def move(
    db: Database,
    term: str,
    exam: str,
    weights: ExamWeights,
    *,
    period: str | None = None,
    rooms: Sequence[str] = (),
    version: int | None = None,
    force: bool = False,
) -> tuple[PeriodChoice, ExamReport]:
    """Moves an exam, and stores the result as a new version. Only `force` lets it break a hard rule."""
    if period is None and not rooms:
        raise InputError("Say where the exam goes, with --period, --room or both.")
    check_term(db, term)
    with db.lock_term(term, "exams move"):
        opened = OpenExams(db, term, weights, version)
        places = [find_room(opened.finals.term, text) for text in rooms]
        choice = opened.evaluate(exam, None if period is None else opened.read_period(period), places)
        if choice.is_present:
            raise InputError(f"{exam} is already held {choice.place}.")
        if choice.blocked_by and not force:
            raise InputError(
                f"{exam} cannot be held {choice.place}: {'; '.join(choice.blocked_by)}. `ttdb exams explain` "
                "lists the periods that it can have. To move it all the same, add --force."
            )
        opened.apply(exam, choice.place)
        return choice, describe(db.exams.write(opened.timetable()), opened.base, opened.finals.warnings)


def choice_json(choice: PeriodChoice) -> dict[str, object]:
    clashes = [{"exam": code, "students": count} for code, count in choice.clashes.items()]
    return choice._asdict() | {"place": exam_place_json(choice.place), "clashes": clashes}
