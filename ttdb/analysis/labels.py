"""The names of classes and times, written so that a user can type them back."""

from ttdb.model.keys import MeetingKey
from ttdb.model.term import Term
from ttdb.model.times import Time


def meeting_name(term: Term, key: MeetingKey) -> str:
    """The class's name, with the meeting's number unless its section has no other."""
    is_alone = sum(other[:2] == key[:2] for other in term.meetings) == 1
    return str(key.section_key) if is_alone else f"{key.section_key} meeting {key.meeting}"


def time_name(term: Term, keys: tuple[MeetingKey, ...], time: Time) -> str:
    """The time as text, with its weeks if the meetings' times differ in those."""
    is_usual = all(other.weeks == time.weeks for other in known_times(term, keys))
    return str(time._replace(weeks=0) if is_usual else time)


def known_times(term: Term, keys: tuple[MeetingKey, ...]) -> list[Time]:
    times: list[Time] = []
    for meeting in (term.meetings[key] for key in keys):
        times += term.pattern_times(meeting.pattern, term.kept_weeks(meeting))
        if meeting.time and not meeting.pattern:
            times.append(meeting.time)
    return list(dict.fromkeys(times))
