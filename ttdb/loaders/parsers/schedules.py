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
from ttdb.loaders.parsers.hours import IN_TEXT, RANGE
from ttdb.loaders.parsers.placeholders import is_no_time, is_nowhere

_EDGES = " ,;|@:()-–"
_MOST_DAY_WORDS = 8
_FROM = re.compile(r" (?:from|at|de|das|von|van|um)$", re.IGNORECASE)
_DAY_AND_START = re.compile(rf"(\D+?)[ ,@-]+(?=\d\d?[:.h]\d|\d\d? ?[ap]m)({IN_TEXT})", re.IGNORECASE)
# A word such as "in" or "sala".
_BEFORE_PLACE = re.compile(r"^(in |[a-z]{2,5} (?=[A-Z]{2}))")
_PLACE_AND_KIND = re.compile(r"([^\W\d][^,|]* \w?\d\w+)(?: ([^\W\d]+))?")


class MeetingText(NamedTuple):
    days: str = ""
    start: str = ""
    end: str = ""
    dates: str = ""
    kind: str = ""
    place: str = ""
    weeks: str = ""


@lru_cache(maxsize=2**14)
def split_schedule(cell: str, language: str = "") -> tuple[MeetingText, ...]:
    """The cell's meetings. `language` is that of its days, if it is not English."""
    # The commas of a list of weeks must not part meetings.
    if weeks.mentions_weeks(cell):
        cell = weeks.IN_TEXT.sub(lambda found: found[0].replace(",", "+"), cell)
    texts = (text for line in cell.split("\n") if line for text in _split_line(line, language))
    return tuple(_meeting_with_weeks(text, language) for text in texts)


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
        # The words that stand before the first time.
        if found := re.search(r"(?:^|(?<=\d ))([^\d|:(]*[^\W\d][^\d|:(]*?)[ ,|:(@-]*\d\d?[:.h-]\d", text):
            leads.append(_FROM.sub("", found[1].strip(_EDGES)))
    # A kind of class may stand before English days, as in `LE,TuTh,14:00 - 15:20`.
    if 10 * sum(bool(_days_at_end(lead, "")[1]) for lead in leads) >= 9 * len(leads):
        return ""
    return language_of_days(leads)[0]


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
    return sure or found[:1]


def _split_line(line: str, language: str) -> list[str]:
    ranges = _ranges(line)
    if len(ranges) < 2:
        return [line]
    for separator in (";", "|", ",", " / "):
        pieces = line.split(separator)
        if all(len(_ranges(piece)) < 2 for piece in pieces):
            return _gather(pieces, separator, language)
    cuts = [0, *(match.end() for match in ranges[:-1]), len(line)]
    return [line[start:end] for start, end in pairwise(cuts)]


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
    text = DATE.sub("", text)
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
    for word in reversed(list(re.finditer(r"[^\s,|]+", text))[:_MOST_DAY_WORDS]):
        if looks_like_days(text[: word.end()], language):
            return text[: word.end()], text[word.end() :].strip(_EDGES)
    return "", text
