"""Reads the classes, rooms and times that a user types."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple, TypeVar

from ttdb.analysis.labels import known_times, meeting_name, time_name
from ttdb.loaders.parsers.days import DayReader
from ttdb.loaders.parsers.hours import NOON, RANGE, HourReader, parse_clock
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.plurals import some
from ttdb.model.term import NO_ROOM, Term
from ttdb.model.times import MINUTES_PER_DAY, Time

Key = TypeVar("Key")

_MEETING = re.compile(r"(.+?)\s+meeting\s*(\d{1,6})", re.IGNORECASE)
_WEEKS = re.compile(r"(.+?)\s+weeks?\s*((?:\d{1,3}(?:-\d{1,3})?,? ?)+)", re.IGNORECASE)
_START = re.compile(r"\d.*|noon", re.IGNORECASE)
_FILLER = re.compile(r"\b(?:at|on|from)\b|@", re.IGNORECASE)
_LISTED = 12


class Destination(NamedTuple):
    """A class and where it is to go, as typed."""

    name: str
    time: str | None = None
    room: str | None = None


def find_meetings(term: Term, text: str) -> list[MeetingKey]:
    """All the meetings of `COURSE/SECTION`, or the one of `COURSE/SECTION meeting 2`."""
    sections = {str(key): key for key in term.sections}
    name, number = text.strip(), None
    if name not in sections and (numbered := _MEETING.fullmatch(name)):
        name, number = numbered[1], int(numbered[2])
    section = _look_up(name, sections)
    if section is None:
        course = _look_up(name, {code: code for code in term.courses})
        if course is None:
            advice = did_you_mean(name, sections) or " Write it as COURSE/SECTION."
            raise InputError(f"{term.code} has no class '{name}'.{advice}")
        offered = sorted(key for key in term.sections if key.course == course)
        if len(offered) != 1:
            advice = (
                f"Name one of its sections: {some(offered, _LISTED)}." if offered else "It has no sections."
            )
            raise InputError(f"{course} is a course. {advice}")
        section = offered[0]
    keys = sorted(key for key in term.meetings if key[:2] == section)
    chosen = [key for key in keys if number in (None, key.meeting)]
    if not chosen:
        has = f" It has {some(f'meeting {key.meeting}' for key in keys)}." if keys else ""
        raise InputError(f"{section} has no {'meetings' if number is None else f'meeting {number}'}.{has}")
    return chosen


def find_meeting(term: Term, text: str) -> MeetingKey:
    keys = find_meetings(term, text)
    if len(keys) > 1:
        choices = " or ".join(f"'{meeting_name(term, key)}'" for key in keys)
        raise InputError(f"{keys[0].section_key} has {len(keys)} meetings. Say which: {choices}.")
    return keys[0]


def find_student(term: Term, text: str) -> str | None:
    return _look_up(text, {code: code for code in term.students})


def held_with(term: Term, key: MeetingKey) -> tuple[MeetingKey, ...]:
    """The meeting, and those that are cross-listed with it."""
    return next(keys for keys in term.events() if key in keys)


def read_room(term: Term, keys: tuple[MeetingKey, ...], text: str | None) -> RoomKey | None:
    """The room that the text names. None if none is given, or the meetings need none."""
    if text is None:
        return None
    if all(term.meetings[key].room_type == NO_ROOM for key in keys):
        if text.casefold() != NO_ROOM:
            raise InputError(f"{keys[0]} needs no room: its room_type is '{NO_ROOM}'. Give it only a time.")
        return None
    return find_room(term, text)


def find_room(term: Term, text: str) -> RoomKey:
    rooms = {str(key): key for key in term.rooms}
    if room := _look_up(text, rooms):
        return room
    advice = did_you_mean(text, rooms) or " Write it as BUILDING/ROOM."
    raise InputError(f"{term.code} has no room '{text}'.{advice}")


def read_time(
    term: Term, keys: tuple[MeetingKey, ...], text: str, present: Time | None, spare: Sequence[Time] = ()
) -> Time:
    """The time that the text names. What it leaves out comes from `present`, the patterns or `spare`."""
    known = known_times(term, keys)
    usual = present or next(iter(known), None)
    days, starts, end, weeks = _read_parts(text)
    days = days or (present.days if present else 0)
    if not days:
        raise InputError(f"The time '{text}' has no days. Write it like 'TR 9:30-10:45'.")
    for start, choices in product(starts, (known, spare)):
        fitting = [
            time
            for time in choices
            if time[:2] == (days, start)
            and end in (None, time.end, time.end - (start - starts[0]))
            and weeks in (None, time.weeks)
        ]
        if len(fitting) > 1 and present:
            fitting = [t for t in fitting if (t.shape, t.weeks) == (present.shape, present.weeks)] or fitting
        if len(fitting) > 1:
            named = some((f"'{time_name(term, keys, time)}'" for time in fitting), _LISTED)
            raise InputError(f"'{text}' fits several of the times of {keys[0]}. Say which: {named}.")
        if fitting:
            return fitting[0]
    if end is None:
        if usual is None or (usual.end <= MINUTES_PER_DAY < starts[0] + usual.shape[1]):
            raise InputError(f"The time '{text}' needs an end. Write it like 'TR 9:30-10:45'.")
        end = starts[0] + usual.shape[1]
    return Time(days, starts[0], end, weeks or (usual.weeks if usual else 0))


def read_hours(text: str) -> tuple[int, int, int | None, int | None]:
    """The days, start, end and weeks of a time that belongs to no pattern. Only the start must be given."""
    days, starts, end, weeks = _read_parts(text)
    return days, starts[0], end, weeks


def _read_parts(text: str) -> tuple[int, list[int], int | None, int | None]:
    try:
        return _split_time(text)
    except ValueError as error:
        raise InputError(f"The time '{text}' cannot be read: {error}") from None


def _look_up(text: str, choices: dict[str, Key]) -> Key | None:
    """The choice that the text names. Case, spaces and punctuation count only to tell two apart."""
    if text in choices:
        return choices[text]
    wanted = _plain(text)
    alike = [key for name, key in choices.items() if _plain(name) == wanted]
    return alike[0] if len(alike) == 1 else None


def _plain(text: str) -> str:
    return re.sub(r"[\s/*_-]", "", text.casefold())


def _split_time(text: str) -> tuple[int, list[int], int | None, int | None]:
    """Days, the starts that may be meant with the likelier first, the end and the weeks."""
    text, weeks = " ".join(_FILLER.sub(" ", text).split()), None
    if with_weeks := _WEEKS.fullmatch(text):
        runs = [[int(week) for week in run.split("-")] for run in re.findall(r"[\d-]+", with_weeks[2])]
        text = with_weeks[1]
        weeks = sum({1 << week for run in runs for week in range(run[0], run[-1] + 1)}) >> 1
    hours = RANGE.search(text) or _START.search(text)
    if not hours:
        raise ValueError("it has no hour. Write it like 'TR 9:30' or 'Tue/Thu 2pm-3:15pm'.")
    part = (text[: hours.start()] + text[hours.end() :]).strip(" ,")
    try:
        days = DayReader(th="R").parse(part)
        part = hours[0]
        first, last = (
            (parse_clock(end) for end in hours.groups()) if hours.groups() else (parse_clock(part), None)
        )
        span = first and (
            HourReader().span(first, last, may_pass_midnight=True)
            if last
            else (HourReader().start(first), None)
        )
    except ValueError as error:
        raise ValueError(f"'{part}' {error}") from None
    if not first or not span:
        raise ValueError("it starts and ends at midnight.")
    start, end = span
    may_be_evening = start < NOON and not first.is_unambiguous and not (last and last.is_unambiguous)
    return days, [start, start + NOON] if may_be_evening else [start], end, weeks
