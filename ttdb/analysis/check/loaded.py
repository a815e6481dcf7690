"""The hard rules that the schedule breaks as it was loaded."""

from collections.abc import Container, Iterator

from ttdb.analysis.check.findings import Finding
from ttdb.analysis.check.pairs import Pair, pair_of
from ttdb.model.schedule import loaded_schedule
from ttdb.problem.instance import Instance
from ttdb.scoring.students import Students
from ttdb.scoring.timetable import Timetable
from ttdb.scoring.tolerance import conflicts_at

_DOUBLE_BOOKINGS = ("room_clash", "professor")


def broken_rules(instance: Instance, placeable: Container[int], named: Container[Pair]) -> Iterator[Finding]:
    """A finding for each broken rule, but for pairs that are `named` and events that can go nowhere."""
    schedule = loaded_schedule(instance.term)
    timetable = Timetable(instance, schedule)
    for index, placement in timetable.placements.items():
        event = instance.events[index]
        for conflict in conflicts_at(timetable, event, tolerate=False):
            if (other := instance.in_the_way(conflict)) is None:
                is_news = index in placeable
            else:
                is_news = index < other.index and pair_of(index, other.index) not in named
            if is_news and not conflict.accepted:
                kind = "double_booking" if conflict.kind in _DOUBLE_BOOKINGS else "must_change"
                yield Finding(kind, f"{event} meets {placement}, but {conflict.reason}.")
        places = [schedule.placements[key] for key in event.meetings if key in schedule.placements]
        if any(time != placement.time or room not in (None, placement.room) for time, room in places):
            yield Finding("must_change", f"{event} are cross-listed, but not at one time in one room.")
    if schedule.enrollments:
        for conflict in Students(timetable).conflicts():
            if conflict.level == "hard":
                yield Finding("must_change", f"{conflict.detail}.")
