"""The board's views: the week of a room, professor, department or cohort, and the rooms of one day."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple
from zlib import crc32

from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.plurals import counted
from ttdb.model.schedule import Placement
from ttdb.model.times import DAY_LETTERS, WEEKDAYS, Time, bits, week_order
from ttdb.problem.events import Event
from ttdb.problem.room_hours import closure_series
from ttdb.services.board.state import Board
from ttdb.services.names import find_room
from ttdb.site import wording
from ttdb.site.edition import natural

ViewKind = Literal["room", "professor", "department", "cohort", "day"]
Mark = Literal["conflict", "pinned", "edited", "dates"]

_HUES = 8
_UNPLACED_LISTED = 200
# The board always shows these minutes of the day, Monday to Friday.
_USUAL_START, _USUAL_END = 8 * 60, 18 * 60


class BoardView(NamedTuple):
    """What the board is turned to. A day may be narrowed to one building."""

    kind: ViewKind
    code: str
    building: str = ""


@dataclass(frozen=True, slots=True)
class BoardTrack:
    """A line of the board along which time runs: a weekday, or a room on one day."""

    key: str
    label: str
    note: str = ""


@dataclass(frozen=True, slots=True)
class BoardBlock:
    """A class on one track. A booking or closure is one with no name, since it cannot be picked up."""

    track: str
    start: int
    end: int
    name: str
    label: str
    note: str
    # All of it in words.
    text: str
    hue: int
    marks: list[Mark]


@dataclass(frozen=True, slots=True)
class BoardSheet:
    """A view, ready to be drawn."""

    kind: ViewKind
    code: str
    building: str
    title: str
    about: str
    tracks: list[BoardTrack]
    blocks: list[BoardBlock]
    # Each class's name and title.
    unplaced: list[tuple[str, str]]
    unplaced_count: int


def choices(board: Board) -> dict[str, dict[str, str]]:
    """For each kind of view, and for buildings, the codes that can be shown, each with its label."""
    term = board.term
    found = {
        "room": {str(key): _seats(board, key) for key in term.rooms},
        "professor": {code: each.name for code, each in term.professors.items()},
        "department": {code: each.name for code, each in term.departments.items()},
        "cohort": {code: each.name for code, each in term.cohorts.items()},
        "building": {
            code: term.buildings[code].name if code in term.buildings else "" for code, _ in term.rooms
        },
    }
    days = {DAY_LETTERS[day]: wording.DAY_NAMES[day] for day in week_order(term.week_start)}
    return {kind: {c: of[c] for c in sorted(of, key=natural)} for kind, of in found.items()} | {"day": days}


def usual_view(board: Board, class_name: str = "") -> BoardView:
    """Where the class is to be seen. With none, the first weekday in the building with the most classes."""
    if class_name:
        key = board.find(class_name)
        place, department = board.state.placements.get(key), board.term.courses[key.course].department
        if place and place.room:
            return BoardView("room", str(place.room))
        if department in board.term.departments:
            return BoardView("department", department)
    places = board.state.placements.values()
    uses = Counter(place.room.building for place in places if place.room)
    taught = {day for days in {place.time.days for place in places} for day in bits(days)}
    day = next((day for day in week_order(board.term.week_start) if day in taught), 0)
    is_large = len(board.term.rooms) > 40
    return BoardView(
        "day", DAY_LETTERS[day], max(sorted(uses), key=uses.__getitem__) if uses and is_large else ""
    )


def day_of(view: BoardView) -> int:
    """The weekday of a view of one day, which is given by its letter or its name."""
    for day, name in enumerate(wording.DAY_NAMES):
        if view.code.casefold() in (DAY_LETTERS[day].casefold(), name.casefold(), name[:3].casefold()):
            return day
    raise InputError(f"'{view.code}' is not a day. Give one of the letters {DAY_LETTERS}.")


def rooms_of(board: Board, view: BoardView) -> list[RoomKey]:
    """The rooms to which the view is confined: none, if it is about people."""
    if view.kind == "room":
        return [find_room(board.term, view.code)]
    rooms = [key for key in board.term.rooms if view.kind == "day" and view.building in ("", key.building)]
    if view.kind == "day" and view.building and not rooms:
        raise InputError(f"{board.term.code} has no rooms in a building '{view.building}'.")
    return sorted(rooms, key=lambda key: (key.building, natural(key.room)))


def tracks_at(view: BoardView, time: Time, room: RoomKey | None) -> list[str]:
    """The keys of the tracks on which the view has that place."""
    if view.kind == "day":
        return [str(room)] if time.days >> day_of(view) & 1 else []
    return [DAY_LETTERS[day] for day in bits(time.days)]


def week_tracks(board: Board, used: set[str]) -> list[BoardTrack]:
    """Monday to Friday, and the other days whose letters are used."""
    days = [d for d in week_order(board.term.week_start) if WEEKDAYS >> d & 1 or DAY_LETTERS[d] in used]
    return [BoardTrack(DAY_LETTERS[day], wording.DAY_NAMES[day]) for day in days]


def sheet(board: Board, view: BoardView) -> BoardSheet:
    rooms = rooms_of(board, view)
    title, about, belongs = _subject(board, view, rooms)
    confined, shown, unplaced = set(rooms), list[tuple[Event, Placement]](), list[Event]()
    for event in filter(belongs, board.instance.events):
        if (place := board.state.placement(event)) is None or (event.needs_room and not place.room):
            unplaced.append(event)
        elif view.kind not in ("room", "day") or place.room in confined:
            shown.append((event, place))
    blocks = [*_class_blocks(board, view, shown), *_booking_blocks(board, view, confined)]
    blocks += _closure_blocks(board, view, confined, blocks)
    if view.kind == "day":
        # The title names the building, whose name would leave no space for the room's.
        tracks = [
            BoardTrack(str(room), room.room if view.building else str(room), _seats(board, room))
            for room in rooms
        ]
    else:
        tracks = week_tracks(board, {block.track for block in blocks})
    count = counted(len({block.name for block in blocks} - {""}), "class", "classes")
    return BoardSheet(
        view.kind,
        DAY_LETTERS[day_of(view)] if view.kind == "day" else view.code,
        view.building,
        title,
        " · ".join(filter(None, (about, count))),
        tracks,
        sorted(blocks, key=lambda block: (block.start, -block.end, block.name)),
        [(board.name(event), course_title(board, event)) for event in unplaced[:_UNPLACED_LISTED]],
        len(unplaced),
    )


def course_title(board: Board, event: Event) -> str:
    return board.term.courses[event.meetings[0].course].title


def professor_names(board: Board, event: Event) -> str:
    return ", ".join(board.term.professors[code].name or code for code in event.professors)


def _subject(board: Board, view: BoardView, rooms: list[RoomKey]) -> tuple[str, str, Callable[[Event], bool]]:
    """The view's title, a word on it, and whether an event belongs to it wherever it meets."""
    term, code = board.term, view.code
    if view.kind == "day":
        name = term.buildings[view.building].name if view.building in term.buildings else ""
        title = " in ".join(filter(None, (wording.DAY_NAMES[day_of(view)], name or view.building)))
        return title, counted(len(rooms), "room"), lambda event: event.needs_room
    if view.kind == "room":
        about = ", ".join(filter(None, (_seats(board, rooms[0]), term.rooms[rooms[0]].type)))
        return str(rooms[0]), about, lambda event: event.needs_room
    known = {"professor": [*term.professors], "department": [*term.departments]}.get(
        view.kind, [*term.cohorts]
    )
    if code not in known:
        raise InputError(f"{term.code} has no {view.kind} '{code}'.{did_you_mean(code, known)}")
    if view.kind == "professor":
        professor = term.professors[code]
        return professor.name or code, professor.department, lambda event: code in event.professors
    if view.kind == "department":
        within = {each for each in term.departments if code in term.lineage(each)}
        return term.departments[code].name or code, "", lambda event: not within.isdisjoint(event.departments)
    courses = {course for cohort, course in term.curricula if cohort == code}
    return term.cohorts[code].name or code, "", lambda event: any(k.course in courses for k in event.meetings)


def _class_blocks(
    board: Board, view: BoardView, shown: list[tuple[Event, Placement]]
) -> Iterator[BoardBlock]:
    state = board.state
    dated = {at.meeting for at in state.date_changes}
    for event, place in shown:
        if not (tracks := tracks_at(view, *place)):
            continue
        key, name, people = event.meetings[0], board.name(event), professor_names(board, event)
        has: dict[Mark, object] = {
            "conflict": event in state.conflicts,
            "pinned": board.is_pinned(event),
            "edited": key in state.edited,
            "dates": key in dated,
        }
        is_of_rooms = view.kind in ("room", "day")
        alike = board.term.courses[key.course].department if is_of_rooms else key.course
        label = str(key.section_key) + (f" +{len(event.meetings) - 1}" if event.meetings[1:] else "")
        if view.kind == "department":
            label = label.removeprefix(f"{view.code} ")
        note = people if is_of_rooms else str(place.room or "")
        text = ", ".join(filter(None, (str(event), course_title(board, event), str(place), people)))
        hue, marks = crc32(alike.encode()) % _HUES, [mark for mark in has if has[mark]]
        for track in tracks:
            yield BoardBlock(track, place.time.start, place.time.end, name, label, note, text, hue, marks)


def _booking_blocks(board: Board, view: BoardView, rooms: set[RoomKey]) -> Iterator[BoardBlock]:
    for booking in board.term.bookings.values():
        if booking.room in rooms:
            time, (first, last), label = booking.time, booking.span, booking.title or "Booked"
            dates = wording.short_date(first) if first == last else wording.date_range(first, last)
            for track in tracks_at(view, time, booking.room):
                yield BoardBlock(
                    track, time.start, time.end, "", label, dates, f"{label}, {time}, {dates}", 0, []
                )


def _closure_blocks(
    board: Board, view: BoardView, rooms: set[RoomKey], others: list[BoardBlock]
) -> list[BoardBlock]:
    """They are cut to the hours and days that are shown anyway, since most last round the clock."""
    earliest = min([_USUAL_START, *(block.start for block in others)])
    latest = max([_USUAL_END, *(block.end for block in others)])
    days = {track.key for track in week_tracks(board, {block.track for block in others})}
    blocks: list[BoardBlock] = []
    for closure in closure_series(board.term):
        start, end = max(closure.start, earliest), min(closure.end, latest)
        if closure.room not in rooms or end <= start:
            continue
        for day, dates in grouped((each.weekday(), each) for each in closure.dates).items():
            first, last = dates[0], dates[-1]
            note = wording.short_date(first) if first == last else wording.date_range(first, last)
            text = f"{closure.room} is closed, {Time(1 << day, closure.start, closure.end)}, {note}"
            tracks = tracks_at(view, Time(1 << day, start, end), closure.room)
            shown = (track for track in tracks if view.kind == "day" or track in days)
            blocks += (BoardBlock(track, start, end, "", "Closed", note, text, 0, []) for track in shown)
    return blocks


def _seats(board: Board, room: RoomKey) -> str:
    capacity = board.term.rooms[room].capacity
    return "" if capacity is None else counted(capacity, "seat")
