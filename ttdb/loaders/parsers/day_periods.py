"""Cells that give days with their numbered periods, as `M3`, `月3,4` and `Tue 1-2 (SCI 101)` do."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ttdb.loaders.parsers.days import language_of_days, looks_like_days
from ttdb.loaders.parsers.placeholders import is_no_time
from ttdb.loaders.parsers.schedules import MeetingText
from ttdb.loaders.parsers.weeks import looks_like_weeks
from ttdb.model.grouping import grouped

_NUMBER = r"1?\d(?![\d:.])"
_ENTRY = re.compile(
    r"(?P<days>[^\W\d_第]+)[ .:]{0,2}[(\[]?第?"
    rf"(?P<periods>{_NUMBER}(?: ?[-–~～,、・] ?{_NUMBER})*)(?:[节節限]|時限|교시)?[)\]]?"
    r"(?P<remarks>(?: ?[({\[（][^()\[\]{}（）]*[)}\]）])*)[\s,;/|、，；]*"
)
_ADVICE = "is not days with their periods. Write them like M3 or M3-4 W5."
_MOST_DAY_WORDS = 60


def _entries(text: str) -> list[re.Match[str]]:
    """The days and periods that make up the text, or none if it holds anything else."""
    found: list[re.Match[str]] = []
    while entry := _ENTRY.match(text, found[-1].end() if found else 0):
        found.append(entry)
    return found if found and found[-1].end() == len(text) else []


def _periods(entry: re.Match[str]) -> set[int]:
    runs = re.findall(r"(\d+)(?: ?[-–~～] ?(\d+))?", entry["periods"])
    return {period for first, last in runs for period in range(int(first), int(last or first) + 1)}


def language_of_periods(column: Iterable[str], language: str = "") -> str | None:
    """The language of such a column's days, which is empty for English. None if it holds something else."""
    texts = {text for text in column if not is_no_time(text)}
    read = [entries for text in texts if (entries := _entries(text))]
    words = [entry["days"] for entries in read for entry in entries]
    if not read or len(read) < 0.8 * len(texts) or len(set(words)) > _MOST_DAY_WORDS:
        return None
    if language:
        return language
    language, share = language_of_days(words)
    return language if share >= 0.9 else None


def are_day_periods(column: Iterable[str]) -> bool:
    """Whether the column is plainly such, and not hours such as `MW 2-3`, nor rooms such as `M3`."""
    texts = list(column)
    entries = [entry for text in texts for entry in _entries(text)]
    periods = {period for entry in entries for period in _periods(entry)}
    hours = sum(bool(re.fullmatch(r"[A-Za-zÀ-ÿ]+\.? \d+ ?[-–] ?\d+\W*", entry[0])) for entry in entries)
    return (
        len({entry["days"] for entry in entries}) >= 4
        and len(periods) >= 3
        and min(periods) < 4
        and hours < 0.8 * len(entries)
        and language_of_periods(texts) is not None
    )


@lru_cache(maxsize=2**14)
def split_day_periods(text: str, language: str = "") -> tuple[MeetingText, ...]:
    """A meeting for each run of periods on a day."""
    if is_no_time(text):
        return ()
    entries = _entries(text)
    if not entries or not all(_periods(each) and looks_like_days(each["days"], language) for each in entries):
        raise ValueError(_ADVICE)
    held = grouped(
        ((entry["days"], entry["remarks"]), period) for entry in entries for period in _periods(entry)
    )
    meetings = []
    for (days, remarks), periods in held.items():
        notes = re.findall(r"[^()\[\]{}（）]*\w[^()\[\]{}（）]*", remarks)
        weeks = " ".join(filter(_are_weeks, notes))
        place = next((note for note in notes if not _are_weeks(note)), "")
        for first in sorted({period for period in periods if period - 1 not in periods}):
            last = min(period for period in periods if period >= first and period + 1 not in periods)
            meetings.append(MeetingText(days, place=place, weeks=weeks, period=f"{first}-{last}"))
    return tuple(meetings)


def _are_weeks(note: str) -> bool:
    return looks_like_weeks(note) or note in ("单", "双", "单周", "双周")
