"""Matches this year's meetings to last year's."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable

from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Schedule, Template
from ttdb.model.term import Meeting, Term

MatchKeys = Callable[[Meeting], Iterable[Hashable]]

# What a renumbered meeting may share with its old self, beside its course, component and number.
# The surest comes first.
_MATCH_KEYS: tuple[MatchKeys, ...] = (
    lambda meeting: [(frozenset(meeting.professors), meeting.pattern)],
    lambda meeting: [frozenset(meeting.professors)],
    lambda meeting: sorted(meeting.professors),
)


def match_template(term: Term, earlier: Term, schedule: Schedule) -> Template:
    """Pairs meetings one to one: by course, section and meeting, then by course, component and professor.

    A meeting that had no place in the schedule has nothing to hand on, so its pair is left out.
    """
    matches = {key: key for key in term.meetings if key in earlier.meetings}
    for match_keys in _MATCH_KEYS:
        taken = set(matches.values())
        waiting: dict[Hashable, deque[MeetingKey]] = defaultdict(deque)
        for old in sorted(earlier.meetings.keys() - taken):
            for signature in _signatures(earlier, old, match_keys):
                waiting[signature].append(old)
        for key in sorted(term.meetings.keys() - matches.keys()):
            if found := _first_free(
                (waiting[signature] for signature in _signatures(term, key, match_keys)), taken
            ):
                matches[key] = found
                taken.add(found)
    placed = {key: old for key, old in sorted(matches.items()) if old in schedule.placements}
    return Template(earlier, schedule, placed)


def _signatures(term: Term, key: MeetingKey, match_keys: MatchKeys) -> list[Hashable]:
    component = term.sections[key.section_key].component
    return [(key.course, component, key.meeting, shared) for shared in match_keys(term.meetings[key])]


def _first_free(queues: Iterable[deque[MeetingKey]], taken: set[MeetingKey]) -> MeetingKey | None:
    for queue in queues:
        while queue:
            if (old := queue.popleft()) not in taken:
                return old
    return None
