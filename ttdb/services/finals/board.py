"""What the board of exams shows: the exams in each period, and what each period would do for one."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal
from zlib import crc32

from ttdb.db import Database
from ttdb.model.authors import current_author
from ttdb.model.exams import ExamPeriod, ExamRule, ExamVersion, ExamVersionInfo
from ttdb.model.plurals import counted, some
from ttdb.model.term import Term
from ttdb.services.base_version import collector_paused
from ttdb.services.exams.editing import PeriodChoice
from ttdb.services.finals import lists, memory
from ttdb.settings import Config
from ttdb.site import wording

PeriodGrade = Literal["here", "better", "good", "fair", "poor", "refused"]

_HUES = 8  # .hue0 to .hue7 in assets/site.css


@dataclass(frozen=True, slots=True)
class SheetPeriod:
    period: str
    day: str
    start: int
    hours: str
    # The timetable has exams in it, but it has been removed.
    is_gone: bool


@dataclass(frozen=True, slots=True)
class SheetExam:
    name: str
    title: str
    professors: list[str]
    seats: int
    # Empty while it is unplaced, and `why` then says why.
    period: str
    why: str
    rooms: list[str]
    hue: int
    marks: list[str]


@dataclass(frozen=True, slots=True)
class ExamSheet:
    version: int
    about: str
    # Going back to this version undoes the last move. None unless the asker made it.
    undo: int | None
    periods: list[SheetPeriod]
    # Those in trouble first, and then the largest.
    exams: list[SheetExam]


@dataclass(frozen=True, slots=True)
class GradedPeriod:
    period: str
    rooms: list[str]
    grade: PeriodGrade
    why: str
    # The hard rules that it would break, and whether force can put it there.
    blocked_by: list[str]
    may_force: bool
    # How many of its students have each other exam then.
    clashes: dict[str, int]
    three_in_a_day: int


@collector_paused()
def sheet(db: Database, config: Config, term: str, number: int | None, *, with_troubles: bool) -> ExamSheet:
    data, version, infos = memory.exam_data(db, term), memory.timetable(db, term, number), db.exams.of(term)
    info, periods = version.info, {*data.exam_periods, *(place.period for place in version.places.values())}
    marked = {"conflict": _in_trouble(version) if with_troubles else set(), "pinned": _pinned(data, version)}
    exams = [
        SheetExam(
            code,
            exam.title,
            lists.professor_names(data, exam.professors),
            exam.size,
            str(exam.place.period) if exam.place else "",
            exam.unplaced_reason,
            list(map(str, exam.place.rooms if exam.place else ())),
            crc32(code.partition(" ")[0].encode()) % _HUES,
            [mark for mark, codes in marked.items() if code in codes],
        )
        for code, exam in version.exams.items()
    ]
    facts = [f"Exam version {info.number}{f' by {info.author}' if info.author else ''}"]
    facts.append(counted(info.exams, "exam"))
    if with_troubles and not info.students:
        facts.append("no student is known, so no clash is seen")
    elif with_troubles:
        facts.append(f"{counted(info.two_at_once, 'student')} with two at once")
        facts.append(f"{info.three_in_a_day:,} with three in a day")
    return ExamSheet(
        info.number,
        " · ".join(facts),
        _before_own_move(infos, info),
        [_shown(period, data, config) for period in sorted(periods)],
        sorted(exams, key=lambda exam: ("conflict" not in exam.marks, -exam.seats, exam.name)),
    )


def graded_periods(
    db: Database, config: Config, term: str, exam: str, number: int | None
) -> list[GradedPeriod]:
    choices = memory.opened(db, config.exams, memory.timetable(db, term, number)).periods_for(exam)
    now = next((choice for choice in choices if choice.is_present), None)
    return [_graded(choice, now) for choice in choices]


def effect(choice: PeriodChoice) -> str:
    """What a place means for the exam's students."""
    said = []
    if clashing := sum(choice.clashes.values()):
        others = some((code for code, _ in Counter(choice.clashes).most_common()), 2)
        said.append(f"{counted(clashing, 'clash', 'clashes')} with {others}")
    if choice.three_in_a_day:
        said.append(f"{counted(choice.three_in_a_day, 'student')} with three in a day")
    return "; ".join(said) or "No known student has a clash"


def is_own_pin(rule: ExamRule, exam: str) -> bool:
    """Whether the board made it. Others come from the table exam_rules."""
    return rule.kind == "pin" and rule.local and rule.exams == (exam,)


def _before_own_move(infos: list[ExamVersionInfo], info: ExamVersionInfo) -> int | None:
    stored = {each.number: each for each in infos}
    while info.author == current_author() and info.parent in stored:
        if info.origin != "restored":
            return info.parent if info.origin == "edited" else None
        info = stored[info.parent]
    return None


def _graded(choice: PeriodChoice, now: PeriodChoice | None) -> GradedPeriod:
    grade: PeriodGrade
    if choice.is_present:
        grade = "here"
    elif choice.blocked_by:
        grade = "refused"
    elif now and choice.cost_change < 0:
        grade = "better"
    else:
        grade = "poor" if choice.clashes else "fair" if choice.three_in_a_day else "good"
    blocked = [reason[:1].upper() + reason[1:] for reason in choice.blocked_by]
    rooms = list(map(str, choice.place.rooms))
    why = "; ".join(blocked) or effect(choice)
    period = str(choice.place.period)
    return GradedPeriod(
        period, rooms, grade, why, blocked, bool(rooms), choice.clashes, choice.three_in_a_day
    )


def _shown(period: ExamPeriod, data: Term, config: Config) -> SheetPeriod:
    day, hours = wording.day_and_date(period.day), wording.hours(period.start, period.end, config.site.clock)
    return SheetPeriod(str(period), day, period.start, hours, period not in data.exam_periods)


def _in_trouble(version: ExamVersion) -> set[str]:
    """The exams that clash for a student or break a hard rule. A stored conflict has only its sentence."""
    clashes = (each for each in lists.makeups_of(version) if each.reason == "two at once")
    broken = [f" {each.detail}" for each in version.conflicts if each.level == "hard"]
    named = {
        code for line in broken for code in version.exams if f" {code}:" in line or f" {code} and " in line
    }
    return named | {code for each in clashes for code in (each.exam, *each.others)}


def _pinned(data: Term, version: ExamVersion) -> set[str]:
    names = {name for rule in data.exam_rules if rule.kind == "pin" for name in rule.exams}
    return {
        code
        for code, exam in version.exams.items()
        if names
        and not names.isdisjoint([code, *map(str, exam.classes), *(key.course for key in exam.classes)])
    }
