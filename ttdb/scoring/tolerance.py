"""Which broken hard rules are tolerated: those that a person accepted, and those of the source itself."""

from collections.abc import Iterator

from ttdb.model.conflicts import Conflict
from ttdb.model.term import Acceptance, Pin
from ttdb.problem.events import Event
from ttdb.scoring.timetable import Timetable


def parties(timetable: Timetable, conflict: Conflict) -> list[Event]:
    """The placed events that the conflict is about."""
    events = (timetable.instance.event_of[key] for key in (*conflict.meetings, *conflict.others))
    return [event for event in dict.fromkeys(events) if event.index in timetable.placements]


def acceptance_of(timetable: Timetable, conflict: Conflict) -> Acceptance:
    """What accepts the conflict while its classes are where the timetable has them."""
    places = ((e.meetings[0], Pin(*timetable.placements[e.index])) for e in parties(timetable, conflict))
    return Acceptance(conflict.kind, tuple(sorted(places)))


def is_sources(timetable: Timetable, conflict: Conflict) -> bool:
    """Whether the source has the conflict too, since all its classes are where the source has them."""
    events, source = parties(timetable, conflict), timetable.instance.source_places
    return bool(events) and all(timetable.placements[e.index] == source.get(e.index) for e in events)


def judged(timetable: Timetable, conflict: Conflict, *, tolerate: bool) -> Conflict:
    """The conflict, as tolerated if a person accepted it or, with `tolerate`, if it is the source's."""
    if conflict.level != "hard":
        return conflict
    accepted = timetable.instance.term.acceptances
    if accepted and acceptance_of(timetable, conflict) in accepted:
        return conflict._replace(level="tolerated", accepted=True)
    return conflict._replace(level="tolerated") if tolerate and is_sources(timetable, conflict) else conflict


def conflicts_at(timetable: Timetable, event: Event, *, tolerate: bool) -> Iterator[Conflict]:
    """The hard rules that the event breaks where it is, each judged."""
    if placement := timetable.placements.get(event.index):
        for conflict in timetable.conflicts(event, placement):
            yield judged(timetable, conflict, tolerate=tolerate)
