"""Which conflicts a person has accepted, after an edit of theirs."""

from collections.abc import Collection

from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Schedule
from ttdb.problem.instance import Instance
from ttdb.scoring.timetable import Timetable
from ttdb.scoring.tolerance import acceptance_of, conflicts_at


def with_acceptances(
    instance: Instance, before: Schedule, after: Schedule, forced: Collection[MeetingKey]
) -> Instance:
    """The instance in which the conflicts of `forced` are accepted, and those of classes that moved are not.

    A conflict with a pin is never accepted, since the pin can be taken away.
    """
    if not forced and not instance.term.acceptances:
        return instance
    timetable, earlier = Timetable(instance, after), Timetable(instance, before).placements
    moved = {
        event.meetings[0]: place
        for event in instance.events
        if (place := timetable.placements.get(event.index)) != earlier.get(event.index)
    }
    kept = [
        each
        for each in instance.term.acceptances
        if all(moved.get(key, place) == place for key, place in each.places)
    ]
    new = [
        acceptance_of(timetable, conflict)
        for event in filter(None, map(instance.event_of.get, forced))
        for conflict in conflicts_at(timetable, event, tolerate=False)
        if conflict.kind != "pin"
    ]
    return instance.accepting(list(dict.fromkeys([*kept, *new])))
