"""The names of classes and times, written so that a user can type them back."""

from itertools import groupby

from ttdb.model.grids import standard_grid
from ttdb.model.keys import MeetingKey
from ttdb.model.term import Term
from ttdb.model.times import Time, bits


def meeting_name(term: Term, key: MeetingKey) -> str:
    """The class's name, with the meeting's number unless its section has no other."""
    is_alone = sum(other[:2] == key[:2] for other in term.meetings) == 1
    return str(key.section_key) if is_alone else f"{key.section_key} meeting {key.meeting}"


def time_name(term: Term, keys: tuple[MeetingKey, ...], time: Time) -> str:
    """The time as text, with its weeks if the meetings' times differ in those."""
    if not time.weeks or all(other.weeks == time.weeks for other in known_times(term, keys)):
        return str(time)
    runs = [
        [week + 1 for _, week in run]
        for _, run in groupby(enumerate(bits(time.weeks)), lambda pair: pair[1] - pair[0])
    ]
    return f"{time} weeks {','.join(f'{run[0]}-{run[-1]}' if run[1:] else str(run[0]) for run in runs)}"


def known_times(term: Term, keys: tuple[MeetingKey, ...]) -> list[Time]:
    times: list[Time] = []
    for meeting in (term.meetings[key] for key in keys):
        times += [option.time for option in term.patterns.get(meeting.pattern, ())] or standard_grid(
            meeting.pattern
        )
        if meeting.time and not meeting.pattern:
            times.append(meeting.time)
    return list(dict.fromkeys(times))
