"""What another term takes from this one: its classes' rooms and professors, its bookings and its closures."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ttdb.model.keys import MeetingKey
from ttdb.model.occurrences import Series, booking_series, class_series
from ttdb.model.schedule import Schedule
from ttdb.model.term import Term
from ttdb.problem.room_hours import closure_series
from ttdb.problem.sharing import RoomSharing


def is_copy(term: Term, other: Term) -> bool:
    """Whether the two are one term under two codes: the same dates, and mostly the same classes."""
    if (term.start_date, term.end_date) != (other.start_date, other.end_date):
        return False
    shared = sum(is_same_class(term, other, key) for key in other.meetings)
    return 2 * shared > max(len(term.meetings), len(other.meetings))


def is_same_class(term: Term, other: Term, key: MeetingKey) -> bool:
    """Whether both terms list one class. Two sessions of a summer may each have a section 01 of their own."""
    if key not in term.meetings:
        return False
    ids = term.sections[key.section_key].class_id, other.sections[key.section_key].class_id
    if all(ids):
        return ids[0] == ids[1]
    ours, theirs = term.meetings[key], other.meetings[key]
    is_alike = bool(ours.time) and (ours.time, ours.room, ours.professors) == (
        theirs.time,
        theirs.room,
        theirs.professors,
    )
    return is_alike or term.span(ours) == other.span(theirs)


def foreign_series(
    term: Term, other: Term, published: tuple[Term, Schedule] | None, exams: Iterable[Series] = ()
) -> Iterator[Series]:
    """The other term's series that use a room or a professor of this one. `other` is its data today."""
    own = {replace(booking, local=False) for booking in term.bookings.values()}
    series = [
        *(
            each
            for each in booking_series(other)
            if replace(other.bookings[each.code], local=False) not in own
        ),
        *closure_series(other),
        *exams,
    ]
    if published:
        then, schedule = published
        same = {
            key for keys in then.events() if any(is_same_class(term, then, k) for k in keys) for key in keys
        }
        series += (each for each in class_series(then, schedule) if each.meeting not in same)
    ours, theirs = RoomSharing(term.rooms), RoomSharing(other.rooms)
    for each in series:
        professors = tuple(code for code in each.professors if code in term.professors)
        room = each.room if each.room in term.rooms else None
        if room or professors:
            yield each._replace(room=room, professors=professors)
        if each.room:
            # The other term may know of parts and wholes that this one doesn't.
            shared = theirs.overlapping(each.room).keys() & term.rooms.keys()
            for part in sorted(shared - ours.overlapping(each.room).keys()):
                yield each._replace(room=part, professors=())
