"""The finals at a glance."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

from ttdb.db import Database
from ttdb.model.grouping import grouped
from ttdb.services.browsing.kinds import kind_name
from ttdb.services.finals import lists, memory
from ttdb.settings import Config
from ttdb.site import wording

_NAMES = {
    "student_clash": "Two at once",
    "spread": "Exams close together",
    "large_exam_late": "Large exams late",
    "period_penalty": "Less welcome periods",
    "exam_preference": "Wishes not kept",
    "other_room": "Not in the class's room",
    "room_distance": "Far from the class's room",
    "split_exam": "Split over rooms",
    "mixed_lengths": "Mixed lengths in a room",
    "moved_period": "Periods changed by the repair",
}


class PeriodLoad(NamedTuple):
    period: str
    hours: str
    exams: int
    seats: int


@dataclass(frozen=True, slots=True)
class StudentFigures:
    students: int
    two_at_once: int
    three_in_a_day: int
    makeups: int
    # Points by kind, the greatest first.
    costs: list[tuple[str, int]]
    # Why the figures say nothing, if they don't.
    warning: str


@dataclass(frozen=True, slots=True)
class FinalsGlance:
    periods: int
    # None: there is no exam timetable.
    version: int | None = None
    exams: int = 0
    unplaced: int = 0
    has_matrix: bool = False
    days: dict[str, list[PeriodLoad]] | None = None
    students: StudentFigures | None = None


def glance(
    db: Database, config: Config, term: str, number: int | None, *, with_students: bool
) -> FinalsGlance:
    periods = memory.exam_data(db, term).exam_periods
    if number is None and not db.exams.of(term):
        return FinalsGlance(len(periods))
    version = memory.timetable(db, term, number)
    info = version.info
    sizes = grouped((place.period, version.exams[code].size) for code, place in version.places.items())
    days: dict[str, list[PeriodLoad]] = {}
    for period in sorted({*periods, *sizes}):
        hours, held = wording.hours(period.start, period.end, config.site.clock), sizes.get(period, [])
        load = PeriodLoad(str(period), hours, len(held), sum(held))
        days.setdefault(wording.day_and_date(period.day), []).append(load)
    found = FinalsGlance(
        len(periods), info.number, info.exams, info.exams - info.placed, bool(version.matrix), days
    )
    if not with_students:
        return found
    costs = [
        (_NAMES.get(kind) or kind_name(kind), cost)
        for kind, cost in Counter(info.breakdown).most_common()
        # One unplaced exam outweighs everything else, and has its own figure.
        if cost and kind != "unplaced"
    ]
    makeups = len(lists.makeups_of(version))
    warning = "" if info.students else lists.NO_STUDENTS
    figures = StudentFigures(info.students, info.two_at_once, info.three_in_a_day, makeups, costs, warning)
    return replace(found, students=figures)
