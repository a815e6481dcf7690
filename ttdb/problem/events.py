"""Events: the things that get a time and a room. One is a meeting, or several held together."""

from collections.abc import Mapping
from dataclasses import dataclass

from ttdb.model.conflicts import Conflict
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey, SectionKey
from ttdb.model.schedule import Placement
from ttdb.model.term import NO_ROOM, Term
from ttdb.model.times import Span

_MOST_NAMED = 3


@dataclass(frozen=True, slots=True, eq=False)
class Event:
    # Its place in the list of a term's events.
    index: int
    meetings: tuple[MeetingKey, ...]
    span: Span
    professors: tuple[str, ...]
    departments: tuple[str, ...]
    # Those of its meetings that need a seat.
    seated: tuple[MeetingKey, ...]

    @property
    def needs_room(self) -> bool:
        return bool(self.seated)

    def placement_in(self, placements: Mapping[MeetingKey, Placement]) -> Placement | None:
        """Where it is. A meeting that needs a seat goes first, since only that has the room."""
        return next(filter(None, map(placements.get, (*self.seated, *self.meetings))), None)

    def conflict(self, kind: str, reason: str, room: RoomKey | None = None) -> Conflict:
        """A hard rule that the event breaks by itself."""
        return Conflict(
            "hard", kind, 0, f"{self}: {reason}", reason, self.meetings, rooms=(room,) if room else ()
        )

    def __str__(self) -> str:
        if len(self.meetings) > _MOST_NAMED:
            return f"{self.meetings[0]} + {len(self.meetings) - 1} more"
        return " + ".join(map(str, self.meetings))


def find_events(term: Term) -> list[Event]:
    """Leaves out what is to be arranged: meetings with no pattern and no time."""
    events: list[Event] = []
    for keys in term.events():
        meetings = [term.meetings[key] for key in keys]
        pinned = any(term.pins[key].time for key in keys if key in term.pins)
        if not pinned and not any(meeting.pattern or meeting.time for meeting in meetings):
            continue
        spans = [term.span(meeting) for meeting in meetings]
        event = Event(
            index=len(events),
            meetings=keys,
            span=Span(min(span.first for span in spans), max(span.last for span in spans)),
            professors=tuple(sorted({name for meeting in meetings for name in meeting.professors})),
            departments=tuple(sorted({term.courses[key.course].department for key in keys})),
            seated=tuple(key for key in keys if term.meetings[key].room_type != NO_ROOM),
        )
        events.append(event)
    return events


def source_place(term: Term, event: Event) -> Placement | None:
    """The event's time and room as loaded, if it has all that it needs. An ITC 2019 term has no source."""
    if not term.competition:
        for meeting in (term.meetings[key] for key in event.seated or event.meetings):
            if meeting.time and (meeting.room or not event.needs_room):
                return Placement(meeting.time, meeting.room if event.needs_room else None)
    return None


def placements_of(events: list[Event], places: Mapping[int, Placement]) -> dict[MeetingKey, Placement]:
    """The meetings' placements, given those of their events by index."""
    return {
        key: place if key in events[index].seated else Placement(place.time, None)
        for index, place in places.items()
        for key in events[index].meetings
    }


def events_by_section(events: list[Event]) -> dict[SectionKey, list[Event]]:
    return dict(grouped((key.section_key, event) for event in events for key in event.meetings))
