"""A term at a glance."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from math import ceil

from ttdb.model.keys import RoomKey
from ttdb.model.times import bits
from ttdb.services.browsing import lists
from ttdb.services.browsing.kinds import kind_name
from ttdb.services.browsing.view import TermView, remembered
from ttdb.site import usage, wording

_BUILDINGS_SHOWN = 10


@dataclass(frozen=True, slots=True)
class KindCount:
    kind: str
    name: str
    amount: int


@dataclass(frozen=True, slots=True)
class HeatRow:
    # A day's number or a building's code.
    key: int | str
    name: str
    # For each hour, the figure and its shade.
    cells: list[tuple[int, int]]


@dataclass(frozen=True, slots=True)
class Glance:
    """What anyone may know of a version."""

    name: str
    dates: str
    classes: int
    meetings: int
    placed: int
    rooms: int
    professors: int
    changes: int
    hours: list[int]
    # How many rooms are in use.
    by_day: list[HeatRow]
    # What percentage of its rooms are, on an average day, for the busiest buildings.
    by_building: list[HeatRow]


@dataclass(frozen=True, slots=True)
class Troubles:
    """What only a scheduler may know, since it may be about students."""

    conflicts: list[KindCount]
    accepted: int
    # How many conflicts are open, tolerated and accepted, in words.
    statuses: str
    costs: list[KindCount]
    requests: int
    unmet: int


@remembered
def glance(view: TermView) -> Glance:
    term = view.term
    week = usage.heat_map([(time, room) for time, room in view.placements.values() if room], term.week_start)
    # One class in the small hours must not fill the picture with empty columns.
    used = [index for index in range(len(week.hours)) if any(cells[index][0] for cells in week.rows.values())]
    hours = [week.hours[index] for index in used]
    return Glance(
        term.name,
        wording.UNCONFIRMED if term.dates_guessed else wording.date_range(term.start_date, term.end_date),
        classes=len(term.sections),
        meetings=view.score.meetings,
        placed=view.score.placed,
        rooms=len(term.rooms),
        professors=len(term.professors),
        changes=len(lists.departures(view)),
        hours=hours,
        by_day=[
            HeatRow(day, wording.DAY_NAMES[day][:3], [cells[i] for i in used])
            for day, cells in week.rows.items()
        ],
        by_building=_by_building(view, hours, list(week.rows)[:5]),
    )


@remembered
def troubles(view: TermView) -> Troubles:
    def ranked(amounts: Counter[str]) -> list[KindCount]:
        return [KindCount(kind, kind_name(kind), amount) for kind, amount in (+amounts).most_common()]

    # One unplaced meeting outweighs everything else, and has its own figure.
    costs = Counter(view.score.breakdown | {"unplaced": 0})
    kinds = Counter(each.kind for each in view.conflicts)
    statuses = Counter(map(lists.conflict_status, view.conflicts))
    return Troubles(
        ranked(kinds),
        statuses["accepted"],
        ", ".join(f"{n:,} {each}" if len(statuses) > 1 else each for each, n in statuses.most_common()),
        ranked(costs),
        view.score.requests,
        len(view.score.unmet),
    )


def _by_building(view: TermView, hours: list[int], days: list[int]) -> list[HeatRow]:
    busy = defaultdict[str, defaultdict[int, set[tuple[int, RoomKey]]]](lambda: defaultdict(set))
    for time, room in view.placements.values():
        if room:
            for hour in range(time.start // 60, ceil(time.end / 60)):
                busy[room.building][hour].update((day, room) for day in bits(time.days) if day in days)
    sizes, rows = Counter(room.building for room in view.term.rooms), []
    for code in sorted(busy, key=lambda code: (-sum(map(len, busy[code].values())), code))[:_BUILDINGS_SHOWN]:
        shares = [len(busy[code][hour]) / (len(days) * max(1, sizes[code])) for hour in hours]
        rows.append(
            HeatRow(code, code, [(round(100 * share), ceil(usage.SHADES * share)) for share in shares])
        )
    return rows
