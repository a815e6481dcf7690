"""Which of the source's double bookings seem to be meant, so that parting them would mend nothing real."""

import re
from collections.abc import Iterator
from itertools import combinations, product

from ttdb.model.keys import RoomKey
from ttdb.model.term import Term
from ttdb.problem.events import Event
from ttdb.problem.relations import clash
from ttdb.scoring.timetable import Timetable

_DoubleBooking = tuple[Event, Event]

# So many overlaps in one room are no slip.
_HABITUAL = 3
# Fewer students than this may be equal in number by chance. One in so many may skip a course of their cohort.
_SMALLEST_COHORT, _ABSENT_ONE_IN = 10, 10


def seemingly_meant(timetable: Timetable) -> Iterator[Event]:
    instance, slots = timetable.instance, timetable.slots
    term = instance.term
    for key, events in timetable.in_room.items():
        pairs = [
            (a, b)
            for a, b in combinations(events, 2)
            if clash(slots[a.index], slots[b.index]) and (a.index, b.index) not in instance.taught_together
        ]
        if pairs and not _is_open_space(term, key, pairs):
            alike = [pair for pair in pairs if _are_of_one_size(term, *pair)]
            turns = alike if _is_habitual(alike) else [pair for pair in alike if _are_one_group(term, *pair)]
            pairs = turns + [pair for pair in pairs if _are_one_course(timetable, *pair)]
        yield from (event for pair in pairs for event in pair)


def _is_open_space(term: Term, key: RoomKey, pairs: list[_DoubleBooking]) -> bool:
    """Whether the place seems to hold several classes at once.

    Nobody has stated its capacity, and it is a site with no room number, such as a hospital, or else a
    studio or one subject's room that is overbooked again and again.
    """
    room, events = term.rooms.get(key), {event for pair in pairs for event in pair}
    if room is None or room.has_real_capacity:
        return False
    is_block = _is_habitual(pairs) and len({event.departments for event in events}) == 1
    return key.is_named_place or is_block or (room.type.casefold() == "studio" and len(events) >= _HABITUAL)


def _is_habitual(pairs: list[_DoubleBooking]) -> bool:
    return len(pairs) >= _HABITUAL and len({event for pair in pairs for event in pair}) > _HABITUAL


def _head_counts(term: Term, event: Event) -> set[tuple[str, int]]:
    """The label and enrollment of each of its sections that is large enough to be a cohort."""
    counts = ((key.section, term.sections[key.section_key].enrolled or 0) for key in event.meetings)
    return {(label, count) for label, count in counts if count >= _SMALLEST_COHORT}


def _are_of_one_size(term: Term, one: Event, other: Event) -> bool:
    """Whether they are two courses of a subject that could have the same students, who take them in turns."""
    courses = {one.meetings[0].course, other.meetings[0].course}
    # By the code, since one programme's courses are taught by many departments.
    subjects = {re.split(r"\d", course)[0] for course in courses}
    return len(subjects) < len(courses) and any(
        abs(a - b) * _ABSENT_ONE_IN <= max(a, b)
        for (_, a), (_, b) in product(_head_counts(term, one), _head_counts(term, other))
    )


def _are_one_group(term: Term, one: Event, other: Event) -> bool:
    return not _head_counts(term, one).isdisjoint(_head_counts(term, other))


def _are_one_course(timetable: Timetable, one: Event, other: Event) -> bool:
    """Whether they look like one course under two subjects, whose schools give it different dates."""
    times = {timetable.placements[event.index].time._replace(weeks=0) for event in (one, other)}
    titles = {timetable.instance.term.courses[e.meetings[0].course].title.casefold() for e in (one, other)}
    is_alike = len(times) == len(titles) == 1 and all(titles)
    return is_alike and one.span != other.span and one.departments != other.departments
