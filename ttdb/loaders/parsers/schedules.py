"""Cells that hold whole meetings: days and times, and perhaps dates, a kind of class and a place."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ttdb.loaders.parsers import weeks
from ttdb.loaders.parsers.dates import DATE
from ttdb.loaders.parsers.days import language_of_days, looks_like_days
from ttdb.loaders.parsers.hours import FROM, IN_TEXT, RANGE
from ttdb.loaders.parsers.placeholders import is_no_time, is_nowhere

_EDGES = " ,;|@:()-–"
_MOST_DAY_WORDS, _LONGEST_LEAD = 8, 200
_FROM = re.compile(rf" (?:{FROM}|at|um)$", re.IGNORECASE)
# The words before the first time. Portuguese numbers its days, as in `2ª`.
_LEAD = re.compile(
    r"(?:^|(?<=\d ))((?:[2-6]ª|[^\d|:(])*(?:[2-6]ª|[^\W\d])[^\d|:(]*?)[ ,|:(@-]*"
    r"\d\d?(?:[:.h-]\d|h\b| h\b| (?:-|a|à|às) \d)"
)
_DAY_AND_START = re.compile(rf"(\D+?)[ ,@-]+(?=\d\d?[:.h]\d|\d\d? ?[ap]m)({IN_TEXT})", re.IGNORECASE)
# A word such as "in" or "sala".
_BEFORE_PLACE = re.compile(r"^(in |[a-z]{2,5} (?=[A-Z]{2}))")
# Words and whole hours by turns, as in `M 9-11 W 2-4` and `lunes de 8 a 10 y martes de 9 a 11`.
_BARE_HOURS = re.compile(r"(?:\D+[012]?\d(?: ?[-–] ?| \w{1,3} )[012]?\d){2,9}\D{0,5}")
_LABEL = re.compile(r"\b(?:Days?|Times?): ")
_LAST_AND = re.compile(r"(?: (?:and|y|e|et|und)| ?[&+/]) ?$")
_PLACE_AND_KIND = re.compile(r"([^\W\d][^,|]* \w?\d\w+)(?: ([^\W\d]+))?")


class MeetingText(NamedTuple):
    days: str = ""
    start: str = ""
    end: str = ""
    dates: str = ""
    kind: str = ""
    place: str = ""
    weeks: str = ""
    period: str = ""


@lru_cache(maxsize=2**14)
def split_schedule(cell: str, language: str = "") -> tuple[MeetingText, ...]:
    """The cell's meetings. `language` is that of its days, if it is not English."""
    # The commas of a list of weeks must not part meetings.
    if weeks.mentions_weeks(cell):
        cell = weeks.IN_TEXT.sub(lambda found: found[0].replace(",", "+"), cell)
    texts = (text for line in cell.split("\n") if line for text in _split_line(line, language))
    meetings = [_meeting_with_weeks(text, language) for text in texts]
    # Each meeting's dates may have a line of their own, which is before or after it.
    step = 1 if meetings and is_dates_alone(meetings[0]) else -1
    for at, meeting in enumerate(meetings):
        if is_dates_alone(meeting) and 0 <= at + step < len(meetings) and not meetings[at + step].dates:
            meetings[at + step] = meetings[at + step]._replace(dates=meeting.dates)
    return tuple(meetings)


def is_dates_alone(meeting: MeetingText) -> bool:
    """Whether it is a range of dates and nothing else."""
    return len(set(meeting.dates.split(" - "))) == 2 and meeting == MeetingText(dates=meeting.dates)


def split_times(cell: str) -> tuple[MeetingText, ...]:
    """The meetings of a cell whose column says the day. What follows a range of times is its place."""
    if is_no_time(cell):
        return ()
    if not (ranges := _ranges(cell)):
        raise ValueError("is not a range of times. Write it like 14:30-15:45.")
    ends = [*(each.start() for each in ranges[1:]), len(cell)]
    return tuple(
        MeetingText(start=each[1], end=each[2], place=cell[each.end() : end].strip(f"{_EDGES}/\n"))
        for each, end in zip(ranges, ends, strict=True)
    )


@lru_cache(maxsize=2**14)
def _meeting_with_weeks(text: str, language: str) -> MeetingText:
    rest, which = weeks.without_weeks(text)
    return _split_meeting(rest, language)._replace(weeks=which)


def language_of_schedules(column: Iterable[str]) -> str:
    """The language of the days in a column of whole meetings. English is the empty code."""
    texts, leads = set(column), []
    for text in texts:
        if found := _LEAD.search(text[:_LONGEST_LEAD]):
            leads.append(_FROM.sub("", found[1].strip(_EDGES)))
    # A kind of class may stand before English days, as in `LE,TuTh,14:00 - 15:20`.
    if 10 * sum(bool(_days_at_end(lead, "")[1]) for lead in leads) >= 9 * len(leads):
        return ""
    # So may any word before foreign ones, such as one for "every".
    return language_of_days(leads)[0] or language_of_days(lead.partition(" ")[2] for lead in leads)[0]


def are_schedules(column: Iterable[str]) -> float:
    """The share of a column's different values that have days and a start, in its best language."""
    texts = {text for text in column if not is_no_time(text)}
    language, count = language_of_schedules(texts), 0
    for text in texts:
        with suppress(ValueError):
            count += any(
                each.start and looks_like_days(each.days, language) for each in split_schedule(text, language)
            )
    return count / (len(texts) or 1)


@lru_cache(maxsize=2**14)
def _ranges(text: str) -> list[re.Match[str]]:
    """The ranges of times. Dates and rooms such as `32-123` only look like them."""
    for other in (DATE, weeks.IN_TEXT) if weeks.mentions_weeks(text) else (DATE,):
        text = other.sub(lambda found: "#" * len(found[0]), text)
    found = list(RANGE.finditer(text))
    sure = [
        match
        for match in found
        if re.search(r"[:apnh]|\d{3}\D+\d{3}|\.\d\d\D+\d\d?\.\d\d", match[0], re.IGNORECASE)
    ]
    return sure or (found if _BARE_HOURS.fullmatch(text) else found[:1])


def _split_line(line: str, language: str) -> list[str]:
    ranges = _ranges(line)
    if len(ranges) < 2:
        return [line]
    gaps = [(one.end(), other.start()) for one, other in pairwise(ranges)]
    # Where dates come first, they begin each meeting, whatever marks are inside it.
    dates = [DATE.search(line, *gap) for gap in gaps] if DATE.match(line) else [None]
    if all(dates):
        return _cut(line, [found.start() for found in dates if found])
    are_days_first = looks_like_days(_FROM.sub("", line[: ranges[0].start()].strip(_EDGES)), language)
    for separator in (";", "|", ",", " / "):
        pieces = line.split(separator)
        if all(len(_ranges(piece)) < 2 for piece in pieces):
            meetings = _gather(pieces, separator, language)
            # A comma may only part each meeting's days from its times.
            if separator != "," or not are_days_first or not RANGE.match(meetings[-1].strip()):
                return meetings
    if not are_days_first:
        return _cut(line, [start for start, _ in gaps])
    # Where days come first, what stands before the next days is this meeting's place.
    befores = (_FROM.sub("", line[start:end].rstrip(_EDGES)) for start, end in gaps)
    cuts = [
        start + (len(text) - len(days) if (days := _days_at_end(text, language)[1]) else 0)
        for (start, _), text in zip(gaps, befores, strict=True)
    ]
    return [_LAST_AND.sub("", text) for text in _cut(line, cuts)]


def _cut(line: str, cuts: list[int]) -> list[str]:
    return [line[start:end] for start, end in pairwise([0, *cuts, len(line)])]


def _gather(pieces: list[str], separator: str, language: str) -> list[str]:
    """Joins the pieces into meetings. Once one has its times, more days or times start the next."""
    meetings: list[list[str]] = [[]]
    has_times = False
    for piece in pieces:
        is_timed = bool(_ranges(piece))
        if has_times and (is_timed or looks_like_days(piece.strip(), language)):
            meetings.append([])
            has_times = False
        meetings[-1].append(piece)
        has_times |= is_timed
    return [separator.join(meeting) for meeting in meetings]


def _split_meeting(text: str, language: str) -> MeetingText:
    dates = " - ".join(DATE.findall(text))
    text = _LABEL.sub("", DATE.sub("", text))
    ranges = _ranges(text)
    if not ranges:
        return _without_times(text.strip(_EDGES), dates, language)
    times = ranges[0]
    before, after = _FROM.sub("", text[: times.start()].strip(_EDGES)), text[times.end() :].strip(_EDGES)
    # Where commas part a kind, days and times, the kind may look like a day, as `TU` for tutorial does.
    fields = re.fullmatch(r"(?!MO)([A-Z]{2}),([^,]+),", text[: times.start()])
    kind, days = (
        (fields[1], fields[2])
        if fields and not language and looks_like_days(fields[2])
        else _days_at_end(before, language)
    )
    if not days and not before:
        days, after = _days_at_start(after, language)
    elif (
        not days
        and not dates
        and not any(map(is_no_time, re.split("[,|]", text[: times.start()])[:-1] or [before]))
    ):
        kind, days = "", before  # which the reader of days will refuse, with advice
    if not after and (found := _PLACE_AND_KIND.fullmatch(kind)):
        after, kind = found[1], found[2] or ""
    return MeetingText(days, times[1], times[2], dates, kind.split(",")[0], _BEFORE_PLACE.sub("", after))


def _without_times(text: str, dates: str, language: str) -> MeetingText:
    parts = [part.strip() for part in re.split("[,|]", text)]
    if looks_like_days(text, language):
        return MeetingText(days=text, dates=dates)
    if (found := _DAY_AND_START.fullmatch(text)) and looks_like_days(found[1], language):
        return MeetingText(found[1], found[2], dates=dates)
    if is_nowhere(text):
        return MeetingText(dates=dates, place=text)
    if (
        any(map(is_no_time, parts + text.split()))
        or looks_like_days(parts[0], language)
        or "to be a" in text.lower()
    ):
        return MeetingText(dates=dates)
    raise ValueError("has no days and times. Write them like MW 09:30-10:45, or TBA.")


def _days_at_end(text: str, language: str) -> tuple[str, str]:
    for word in list(re.finditer(r"[^\s,|]+", text))[-_MOST_DAY_WORDS:]:
        if looks_like_days(text[word.start() :], language):
            return text[: word.start()].strip(_EDGES), text[word.start() :]
    return text, ""


def _days_at_start(text: str, language: str) -> tuple[str, str]:
    words = list(re.finditer(r"[^\s,|]+", text))
    # The word before a room's number is its building, even one such as `HUM` that spells days.
    number = next((at for at, word in enumerate(words) if word[0][0].isdigit()), 0)
    is_building = number > 1 and words[number - 1][0].isupper() and len(words[number - 1][0]) > 1
    for word in reversed(words[: number - 1 if is_building else _MOST_DAY_WORDS]):
        if looks_like_days(text[: word.end()], language):
            return text[: word.end()], text[word.end() :].strip(_EDGES)
    return "", text
