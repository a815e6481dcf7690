"""What the board says of one class. It names no student."""

from dataclasses import dataclass
from datetime import date

from ttdb.analysis.pins import merged
from ttdb.analysis.working import event_of
from ttdb.model.departures import place_text
from ttdb.model.occurrences import weekly_dates
from ttdb.model.plurals import counted
from ttdb.model.term import Pin
from ttdb.services.board.state import Board
from ttdb.services.board.views import course_title
from ttdb.services.drafts.dates import date_text
from ttdb.site import wording


@dataclass(frozen=True, slots=True)
class ClassDate:
    on: date
    label: str
    # Empty if it is held as every week.
    change: str


@dataclass(frozen=True, slots=True)
class ClassCard:
    """A class, and where the schedule has it."""

    name: str
    title: str
    held_with: list[str]
    department: str
    # Each code with its name.
    professors: dict[str, str]
    size: str
    span: str
    time: str
    room: str
    needs_room: bool
    # Where it is pinned, and whether the board can take that pin away.
    pin: str
    may_unpin: bool
    conflicts: list[str]
    has_unaccepted: bool
    dates: list[ClassDate]


def class_card(board: Board, name: str) -> ClassCard:
    term, state = board.term, board.state
    event = event_of(board.instance, board.find(name))
    key, place = event.meetings[0], state.placement(event)
    made = [state.pins[each] for each in event.meetings if each in state.pins]
    loaded = [
        Pin(each.time if each.pin != "room" else None, each.room if each.pin != "time" else None)
        for each in map(term.meetings.__getitem__, event.meetings)
        if each.pin
    ]
    pin, conflicts = merged([*made, *loaded]), state.conflicts.get(event, [])
    changes = {at.day: new for at, new in state.date_changes.items() if at.meeting == key}
    days = weekly_dates(term, board.instance.calendar, key, place) if place else ()
    needed = board.instance.domains.size(event)
    room = term.rooms.get(place.room) if place and place.room else None
    seats = f", in a room for {room.capacity:,}" if room and room.capacity else ""
    return ClassCard(
        board.name(event),
        course_title(board, event),
        [str(each) for each in event.meetings[1:]],
        term.courses[key.course].department,
        {code: term.professors[code].name or code for code in event.professors},
        f"{counted(needed, 'seat')}{seats}" if needed else "",
        wording.date_range(*event.span),
        str(place.time) if place else "",
        str(place.room or "") if place else "",
        event.needs_room,
        place_text(*pin) if any(pin) else "",
        bool(made),
        list(dict.fromkeys(each.reason + (" (accepted)" if each.accepted else "") for each in conflicts)),
        any(not each.accepted and each.kind != "pin" for each in conflicts),
        [
            ClassDate(day, wording.day_and_date(day), date_text(day, changes[day]) if day in changes else "")
            for day in days
        ],
    )
