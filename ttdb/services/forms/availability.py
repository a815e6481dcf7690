"""A professor's weekly wishes about time, as a grid of half hours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, get_args

from ttdb.db import Database
from ttdb.model.access import Actor
from ttdb.model.errors import BusyError, InputError, did_you_mean
from ttdb.model.grouping import grouped
from ttdb.model.lists import DataList
from ttdb.model.rules import Preference
from ttdb.model.term import Term
from ttdb.model.times import DAY_LETTERS, MINUTES_PER_DAY, WEEKDAYS, Time, bits, clock, week_order
from ttdb.services import permissions
from ttdb.services.base_version import collector_paused
from ttdb.services.browsing.view import view_of
from ttdb.services.context import check_term
from ttdb.services.forms.editing import replace_rows
from ttdb.services.forms.listing import list_rows, suggestions
from ttdb.services.forms.rows import FormRow, as_rows
from ttdb.services.today import today
from ttdb.site.wording import DAY_NAMES

# The weakest first: where two rows cover a half hour, the later shows.
GridLevel = Literal["prefer", "avoid", "never"]
_STEP = 30
# A grid has at least these hours, and more if the term's classes do.
_FIRST, _LAST = 8 * 60, 18 * 60


@dataclass(frozen=True, slots=True)
class AvailabilityGrid:
    professor: str
    name: str
    # The name of each day's letter, and the start of each half hour.
    days: dict[str, str]
    starts: list[str]
    # Under such as `M 09:30`: the level, and the class that meets then.
    marks: dict[str, GridLevel]
    classes: dict[str, str]
    # What a change must state, to show that its author has seen these marks.
    seen: str
    # Their wishes that a grid can't show: places, dates, weeks and requirements.
    others: DataList
    buildings: dict[str, str]


def availability(db: Database, code: str, actor: Actor, professor: str) -> AvailabilityGrid:
    term = today(db, code)
    shown, others = _rows(term, actor, professor)
    view, cells = view_of(db, code), _cells(term)
    held = [
        (key, view.placements[key].time)
        for key in view.of_professor.get(professor, ())
        if key in view.placements
    ]
    return AvailabilityGrid(
        professor,
        term.professors[professor].name or professor,
        {DAY_LETTERS[day]: DAY_NAMES[day] for day, _ in cells.values()},
        list(dict.fromkeys(clock(start) for _, start in cells.values())),
        _marks(cells, shown),
        {name: key.course for key, time in held for name, cell in cells.items() if _touches(time, *cell)},
        _seen(shown),
        list_rows(db, code, "wishes", others),
        suggestions(term)["building"],
    )


@collector_paused()
def set_availability(
    db: Database, code: str, actor: Actor, professor: str, marks: Mapping[str, GridLevel], seen: str | None
) -> str:
    """Makes the grid these marks. A row whose half hours are all unchanged stays, to the minute."""
    check_term(db, code)
    with db.lock_term(code, "edit in a form"):
        term = today(db, code)
        (shown, _), cells = _rows(term, actor, professor), _cells(term)
        if seen not in (None, _seen(shown)):
            raise BusyError(
                "Nothing was saved, because someone has changed this grid meanwhile. Open it again."
            )
        for name in marks.keys() - cells.keys():
            raise InputError(f"The grid has no half hour '{name}'. Write it like '{next(iter(cells))}'.")
        before = _marks(cells, shown)
        changed = [cell for name, cell in cells.items() if before.get(name) != marks.get(name)]
        if not changed:
            return "Nothing was changed."
        old = [row for row in shown if any(_touches(row.value.time, *cell) for cell in changed)]
        left = _marks(cells, [row for row in shown if row not in old])
        rest = {name: level for name, level in marks.items() if left.get(name) != level}
        new = [
            Preference("professor", professor, level, time, local=True)
            for level in get_args(GridLevel)
            for time in _windows(cells, [name for name in cells if rest.get(name) == level])
        ]
        replace_rows(db, term, actor, old, as_rows(term, "wishes", new))
    teaching = availability(db, code, actor, professor).classes
    clashes = sorted({course for name, course in teaching.items() if marks.get(name) == "never"})
    return "Saved." + (f" {', '.join(clashes)} meets then now, until the office moves it." if clashes else "")


def _rows(term: Term, actor: Actor, professor: str) -> tuple[list[FormRow], list[FormRow]]:
    """The professor's wishes that the grid shows, and the others."""
    permissions.require_professor(actor, professor)
    if professor not in term.professors:
        raise InputError(
            f"{term.code} has no professor '{professor}'.{did_you_mean(professor, term.professors)}"
        )
    own = [each for each in term.preferences if (each.kind, each.who) == ("professor", professor)]
    cells = _cells(term).values()

    def is_shown(wish: Preference) -> bool:
        time, is_plain = wish.time, not (wish.has_dates or wish.names_place or wish.level == "require")
        return bool(is_plain and time and not time.weeks and any(_touches(time, *cell) for cell in cells))

    rows = grouped((is_shown(row.value), row) for row in as_rows(term, "wishes", own))
    return rows[True], rows[False]


def _cells(term: Term) -> dict[str, tuple[int, int]]:
    """The day and start of each half hour in which a class might meet."""
    times = {meeting.time for meeting in term.meetings.values() if meeting.time}
    patterns = {meeting.pattern for meeting in term.meetings.values()} - {""}
    times.update(*(term.pattern_times(name) for name in patterns))
    days = {*bits(WEEKDAYS), *(day for time in times for day in bits(time.days))}
    first = min([_FIRST, *(time.start for time in times)]) // 60 * 60
    last = min(MINUTES_PER_DAY, max([_LAST, *(time.end for time in times)]))
    return {
        f"{DAY_LETTERS[day]} {clock(start)}": (day, start)
        for day in week_order(term.week_start)
        if day in days
        for start in range(first, last, _STEP)
    }


def _touches(time: Time, day: int, start: int) -> bool:
    return bool(time.days >> day & 1) and time.start < start + _STEP and start < time.end


def _marks(cells: Mapping[str, tuple[int, int]], rows: Sequence[FormRow]) -> dict[str, GridLevel]:
    wishes = sorted((row.value for row in rows), key=lambda wish: get_args(GridLevel).index(wish.level))
    return {name: wish.level for wish in wishes for name, cell in cells.items() if _touches(wish.time, *cell)}


def _windows(cells: Mapping[str, tuple[int, int]], names: Sequence[str]) -> list[Time]:
    """The fewest windows for these half hours. Days with the same hours share one."""
    starts, days = sorted({start for _, start in cells.values()}), dict[tuple[int, int], int]()
    for day, marked in grouped(cells[name] for name in names).items():
        for is_marked, run in groupby(starts, marked.__contains__):
            own = list(run)
            if is_marked:
                hours = (0, MINUTES_PER_DAY) if own == starts else (own[0], own[-1] + _STEP)
                days[hours] = days.get(hours, 0) | 1 << day
    return [Time(mask, *hours) for hours, mask in sorted(days.items())]


def _seen(rows: Sequence[FormRow]) -> str:
    return f"{sum(int(row.id, 16) for row in rows):x}"
