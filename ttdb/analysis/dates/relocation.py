"""Finds other rooms for the dates on which a class's own is closed, and sends them back afterwards."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from ttdb.analysis.dates.dated_schedule import DatedSchedule
from ttdb.model.date_changes import DateChange
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.occurrences import Series
from ttdb.problem.events import Event


class Relocation(NamedTuple):
    """What became of some dates of an event. They went back if `room` is `home`, and found none if None."""

    event: Event
    dates: tuple[date, ...]
    home: RoomKey
    room: RoomKey | None


class _Displaced(NamedTuple):
    event: Event
    # Each weekly date's occurrence, as it would be in its own room.
    at_home: dict[date, Series]


def relocate(
    dated: DatedSchedule, closures: Iterable[Series], *, find_rooms: bool = True
) -> list[Relocation]:
    """Changes `dated`, and says what it did. A date keeps the room that it was given while it needs it."""
    outcomes: list[tuple[Event, Series, RoomKey | None]] = []
    displaced = []
    for event in _affected(dated, closures):
        at_home = {}
        for day, home, change in _occurrences_at_home(dated, event):
            conflicts = dated.room_conflicts(event, home)
            if change.relocated_to and not conflicts:
                outcomes.append((event, home, home.room))
            elif change.relocated_to and _is_free(dated, event, home, change.relocated_to):
                continue
            elif change.relocated_to or (not change.is_forced and _is_closed(dated, home)):
                at_home[day] = home
            if change.relocated_to:
                dated.change(event, {day: change._replace(relocated_to=None)})
        if at_home:
            displaced.append(_Displaced(event, at_home))
    # Those with the fewest rooms to choose from go first.
    choices = {each.event: _free_dates(dated, each) if find_rooms else {} for each in displaced}
    for each in sorted(
        displaced, key=lambda each: sum(map(len, choices[each.event].values())) / len(each.at_home)
    ):
        rooms = _assign(dated, each, choices[each.event])
        outcomes += [(each.event, home, rooms.get(day)) for day, home in each.at_home.items()]
    together = grouped(((event, home.room, room), home.dates[0]) for event, home, room in outcomes)
    found = [
        Relocation(event, tuple(sorted(dates)), home, room)
        for (event, home, room), dates in together.items()
        if home
    ]
    return sorted(found, key=lambda each: (each.event.index, each.dates))


def best_free_room(dated: DatedSchedule, event: Event, occurrences: dict[date, Series]) -> RoomKey | None:
    """The nearest and cheapest room that is free for all of them, if there is one."""
    displaced = _Displaced(event, occurrences)
    free = [room for room, dates in _free_dates(dated, displaced).items() if len(dates) == len(occurrences)]
    return min(free, key=lambda room: _remoteness(dated, displaced, room), default=None)


def _remoteness(dated: DatedSchedule, displaced: _Displaced, room: RoomKey) -> tuple[int, bool, int]:
    """Orders rooms by the walk from the class's own, where its students will go first, and then by cost."""
    home, instance = next(iter(displaced.at_home.values())).room, dated.instance
    cost = sum(cost for _, cost in instance.domains.room_charges(displaced.event, room))
    return instance.distances.walk(home, room), home is not None and room.building != home.building, cost


def _affected(dated: DatedSchedule, closures: Iterable[Series]) -> list[Event]:
    """The events that a closure falls on, and those that one has moved."""
    keys = {key for (key, _), change in dated.schedule.date_changes.items() if change.relocated_to}
    for closure in closures:
        overlapping = (overlap.series for overlap in dated.diary.in_room(closure))
        keys.update(each.meeting for each in overlapping if each.meeting and each.term == dated.term.code)
    event_of = dated.instance.event_of
    return list(dict.fromkeys(event_of[key] for key in sorted(keys) if key in event_of))


def _occurrences_at_home(dated: DatedSchedule, event: Event) -> Iterable[tuple[date, Series, DateChange]]:
    changes = dated.changes(event)
    for day in dated.weekly_dates(event):
        change = changes.get(day, DateChange(day))
        if home := dated.held(event, day, change._replace(relocated_to=None)):
            yield day, home, change


def _is_closed(dated: DatedSchedule, held: Series) -> bool:
    return any(overlap.series.kind == "closure" for overlap in dated.diary.in_room(held))


def _is_free(dated: DatedSchedule, event: Event, home: Series, room: RoomKey) -> bool:
    """Whether the room suits, is free, and leaves as much time to walk as the occurrence's own."""
    there = home._replace(room=room)
    if any(dated.diary.in_room(there, event.meetings)) or dated.unsuitable(event, room):
        return False
    if dated.room_conflicts(event, there):
        return False
    return len(list(dated.people_conflicts(event, there))) <= len(list(dated.people_conflicts(event, home)))


def _free_dates(
    dated: DatedSchedule, displaced: _Displaced, among: Iterable[RoomKey] | None = None
) -> dict[RoomKey, list[date]]:
    event, at_home = displaced
    if among is None:
        among = [room for room in sorted(dated.term.rooms) if not dated.unsuitable(event, room)]
    free = {
        room: [day for day, home in at_home.items() if _is_free(dated, event, home, room)] for room in among
    }
    return {room: dates for room, dates in free.items() if dates}


def _assign(dated: DatedSchedule, displaced: _Displaced, among: Iterable[RoomKey]) -> dict[date, RoomKey]:
    """Gives the dates as few rooms as it can: the one that is free for most of them, and so on."""
    event, changes = displaced.event, dated.changes(displaced.event)
    in_use = {change.relocated_to for change in changes.values()}
    free, rooms = _free_dates(dated, displaced, among), dict[date, RoomKey]()
    while free:
        *_, best = min(
            (-len(dates), room not in in_use, _remoteness(dated, displaced, room), room)
            for room, dates in free.items()
        )
        rooms |= dict.fromkeys(free[best], best)
        free = {room: left for room, dates in free.items() if (left := [d for d in dates if d not in rooms])}
    moved = {
        day: changes.get(day, DateChange(day))._replace(relocated_to=room) for day, room in rooms.items()
    }
    dated.change(event, moved)
    return rooms
