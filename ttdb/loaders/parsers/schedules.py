"""Cells that hold whole meetings: days and times, and perhaps dates, a kind of class and a place."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ttdb.loaders.parsers.dates import DATE
from ttdb.loaders.parsers.days import looks_like_days
from ttdb.loaders.parsers.hours import RANGE
from ttdb.loaders.parsers.placeholders import is_no_time, is_nowhere

_EDGES = " ,;|@:()-–"
_MOST_DAY_WORDS = 8


class MeetingText(NamedTuple):
    days: str = ""
    start: str = ""
    end: str = ""
    dates: str = ""
    kind: str = ""
    place: str = ""


@lru_cache(maxsize=2**14)
def split_schedule(cell: str) -> tuple[MeetingText, ...]:
    return tuple(_split_meeting(text) for line in cell.split("\n") if line for text in _split_line(line))


def _ranges(text: str) -> list[re.Match[str]]:
    """The ranges of times. Dates and rooms such as `32-123` only look like them."""
    found = list(RANGE.finditer(DATE.sub(lambda day: "#" * len(day[0]), text)))
    sure = [match for match in found if re.search(r"[:apn]|\d{3}\D+\d{3}", match[0], re.IGNORECASE)]
    return sure or found[:1]


def _split_line(line: str) -> list[str]:
    ranges = _ranges(line)
    if len(ranges) < 2:
        return [line]
    for separator in (";", "|", ",", " / "):
        pieces = line.split(separator)
        if all(len(_ranges(piece)) < 2 for piece in pieces):
            return _gather(pieces, separator)
    cuts = [0, *(match.end() for match in ranges[:-1]), len(line)]
    return [line[start:end] for start, end in pairwise(cuts)]


def _gather(pieces: list[str], separator: str) -> list[str]:
    """Joins the pieces into meetings. Once one has its times, more days or times start the next."""
    meetings: list[list[str]] = [[]]
    has_times = False
    for piece in pieces:
        is_timed = bool(_ranges(piece))
        if has_times and (is_timed or looks_like_days(piece.strip())):
            meetings.append([])
            has_times = False
        meetings[-1].append(piece)
        has_times |= is_timed
    return [separator.join(meeting) for meeting in meetings]


def _split_meeting(text: str) -> MeetingText:
    dates = " - ".join(DATE.findall(text))
    text = DATE.sub("", text)
    ranges = _ranges(text)
    if not ranges:
        return _without_times(text.strip(_EDGES), dates)
    times = ranges[0]
    before, after = text[: times.start()].strip(_EDGES), text[times.end() :].strip(_EDGES)
    # Where commas part a kind, days and times, the kind may look like a day, as `TU` for tutorial does.
    fields = re.fullmatch(r"(?!MO)([A-Z]{2}),([^,]+),", text[: times.start()])
    kind, days = (fields[1], fields[2]) if fields and looks_like_days(fields[2]) else _days_at_end(before)
    if not days and not before:
        days, after = _days_at_start(after)
    elif (
        not days
        and not dates
        and not any(map(is_no_time, re.split("[,|]", text[: times.start()])[:-1] or [before]))
    ):
        kind, days = "", before  # which the reader of days will refuse, with advice
    return MeetingText(days, times[1], times[2], dates, kind.split(",")[0], after.removeprefix("in "))


def _without_times(text: str, dates: str) -> MeetingText:
    parts = [part.strip() for part in re.split("[,|]", text)]
    if looks_like_days(text):
        return MeetingText(days=text, dates=dates)
    if is_nowhere(text):
        return MeetingText(dates=dates, place=text)
    if any(map(is_no_time, parts + text.split())) or looks_like_days(parts[0]) or "to be a" in text.lower():
        return MeetingText(dates=dates)
    raise ValueError("has no days and times. Write them like MW 09:30-10:45, or TBA.")


def _days_at_end(text: str) -> tuple[str, str]:
    for word in list(re.finditer(r"[^\s,|]+", text))[-_MOST_DAY_WORDS:]:
        if looks_like_days(text[word.start() :]):
            return text[: word.start()].strip(_EDGES), text[word.start() :]
    return text, ""


def _days_at_start(text: str) -> tuple[str, str]:
    for word in reversed(list(re.finditer(r"[^\s,|]+", text))[:_MOST_DAY_WORDS]):
        if looks_like_days(text[: word.end()]):
            return text[: word.end()], text[word.end() :].strip(_EDGES)
    return "", text
