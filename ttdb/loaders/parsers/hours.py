"""Times of day, alone and as ranges."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from ttdb.loaders.parsers.placeholders import is_no_time
from ttdb.model.times import MINUTES_PER_DAY, clock

NOON = 12 * 60

# What Windows writes for am and pm in other languages: before the time, and after it.
_AM_BEFORE, _PM_BEFORE = "上午|午前|오전", "下午|晚上|午後|오후"
_AM_AFTER, _PM_AFTER = r"ص|π\.?μ\.?|öö|sa", r"م|μ\.?μ\.?|ös|ch"
_BEFORE_MINUTES = "(?:[:.hu：]| h |[時时点點시] ?)"
_CLOCK = re.compile(
    r"(?:\d{1,4}[-/]\d\d?[-/]\d{1,4}[ T])?"  # spreadsheets give a time some date
    rf"(?:(?P<lead>{_AM_BEFORE}|{_PM_BEFORE}) ?)?"
    rf"(?:(?P<hour>\d\d?)(?:{_BEFORE_MINUTES}(?P<minute>\d\d)(?:[:.]\d\d(?:\.\d+)?|[分분])?|h)?"
    r"|(?P<packed>\d{3,4})(?:\.0+|00)?)"
    rf" ?(?:(?P<half>[ap]\.? ?(?:m\.?)?|(?<=:\d\d )(?:{_AM_AFTER}|{_PM_AFTER}))|hrs?|hs?|z|uhr|u|n|noon)?"
    r"(?:(?<=:\d\d:\d\d)(?<![ T]00:00:00)\+\d\d:?\d\d|(?<=T\d\d:\d\d:\d\d)-\d\d:?\d\d)?",  # a zone
    re.IGNORECASE,
)
IN_TEXT = (
    rf"(?:noon|midnight|(?:(?:{_AM_BEFORE}|{_PM_BEFORE}) ?)?"
    rf"(?:\d{{3,4}}|\d\d?(?:{_BEFORE_MINUTES}\d\d[分분]?){{0,2}})"
    r"(?: ?[ap]\.? ?m\b\.?|[aphun]\b| ?(?:uhr|hrs|hs|noon)\b| (?-i:h)\b|(?<=:\d\d) [صم]\b)?)"
)
_UNTIL = r" ?(?:-+|[–—−~～〜→至到]|to) ?"
_UNTIL += r"| (?:until|till?|bis|tot|a|à|às|as|até|hasta|alle|do|до|s[/.]d\.?|إلى) "
# A stroke parts rooms too, so it needs times with colons, or a cell to itself.
_UNTIL += r"|(?<=:\d\d)/(?=\d\d?:\d\d(?! ?[-–]))|(?<=^\d{4})/(?=\d{4}$)"
# Some systems put only a space between the two times.
_UNTIL += r"|(?:(?<=:\d\d[ap]m)|(?<=:\d\d [ap]m)|(?<=:\d\d)) (?=\d\d?:\d\d(?! ?[-–]))"
RANGE = re.compile(rf"(?<![\d:.])({IN_TEXT})(?:{_UNTIL})({IN_TEXT})(?![\d:])", re.IGNORECASE)
FROM = "from|de|das|dalle|von|van|od|с|من"
_AROUND_A_RANGE = re.compile(rf"^(?:{FROM}) | h$", re.IGNORECASE)
# A class may run past midnight if it starts this late and is no longer than that. Any other is a slip.
_OVERNIGHT = ((18 * 60, 12 * 60 + 30), (15 * 60, 9 * 60 + 30))


class Clock(NamedTuple):
    minutes: int
    # Whether it says which half of the day it is in, as `9:30 am`, `09:30` and `14:00` do.
    is_unambiguous: bool
    has_suffix: bool = False


@lru_cache(maxsize=2**14)
def parse_clock(text: str) -> Clock | None:
    if is_no_time(text):
        return None
    if re.fullmatch(r"(12(:00)? ?)?(noon|midnight)", text.lower()):
        return Clock(NOON if text.lower().endswith("noon") else 0, True, True)
    if re.fullmatch(r"0?[.,]\d{1,20}", text):  # a spreadsheet's fraction of a day
        return Clock(round(float(text.replace(",", ".")) * MINUTES_PER_DAY), True)
    if match := _CLOCK.fullmatch(text):
        digits = match["hour"] or match["packed"][:-2]
        hour, minute = int(digits), int(match["packed"][-2:] if match["packed"] else match["minute"] or 0)
        half = _half_of_day(match["lead"] or match["half"] or "")
        if half and hour <= 12:
            hour = hour % 12 + (12 if half == "p" else 0)
        if minute < 60 and hour * 60 + minute <= MINUTES_PER_DAY and not (half == "a" and hour > 12):
            return Clock(hour * 60 + minute, bool(half) or hour > 12 or digits[0] == "0", bool(half))
    raise ValueError("is not a time of day. Write it like 14:30 or 2:30 pm.")


def _half_of_day(word: str) -> str:
    return word and ("p" if re.fullmatch(f"p.*|{_PM_BEFORE}|{_PM_AFTER}", word.lower()) else "a")


def parse_half_of_day(text: str) -> str:
    """`a` or `p`, from a cell that says only which half of the day it is."""
    if is_no_time(text):
        return ""
    if not re.fullmatch(r"[ap]\.? ?(m\.?)?", text.lower()):
        raise ValueError("is neither AM nor PM.")
    return _half_of_day(text)


def parse_end(text: str) -> Clock | None:
    """An end, which may be written past 24:00."""
    if late := re.fullmatch(r"(2[4-9]|3[0-2]):([0-5]\d)", text):
        return Clock((int(late[1]) * 60 + int(late[2])) % MINUTES_PER_DAY, True)
    return parse_clock(text)


def whole_range(text: str) -> re.Match[str] | None:
    return RANGE.fullmatch(_AROUND_A_RANGE.sub("", text))


def split_range(text: str) -> tuple[str, str]:
    """The two ends of `9:30-10:45`, which are empty if it is to be arranged."""
    if match := whole_range(text):
        return match[1], match[2]
    if all(is_no_time(part.strip()) for part in text.split("-")):
        return "", ""
    raise ValueError("is not a range of times. Write it like 14:30-15:45 or 2:30pm - 3:45pm.")


class HourReader:
    """Reads the times of one table. Where none is past 12:59, a bare `2:00` is in the afternoon."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self._is_24_hour = False
        for text in set(texts):
            ends = [end for match in RANGE.finditer(text) for end in match.groups()]
            for end in ends or text.split("\n"):
                with suppress(ValueError):
                    if (time := parse_clock(end)) and not time.has_suffix and time.minutes >= NOON + 60:
                        self._is_24_hour = True

    def as_exported(self, start: Clock | None, end: Clock | None) -> list[Clock | None]:
        """The times of a system that may pad a 12-hour clock with zeros, as in `0200-0315PM`."""
        if self._is_24_hour and not (end and end.has_suffix):
            return [start, end]
        return [
            time._replace(is_unambiguous=time.has_suffix) if time and 60 <= time.minutes < NOON else time
            for time in (start, end)
        ]

    def start(self, start: Clock, end: Clock | None = None) -> int:
        if start.is_unambiguous or start.minutes >= NOON:
            return start.minutes
        if end and end.has_suffix:
            return start.minutes + NOON if start.minutes + NOON < end.minutes else start.minutes
        is_afternoon = not self._is_24_hour and start.minutes < 7 * 60
        return start.minutes + NOON if is_afternoon else start.minutes

    def span(self, start: Clock, end: Clock, may_pass_midnight: bool = False) -> tuple[int, int] | None:
        """The first and last minute, or None for a placeholder from midnight to midnight."""
        first, last = self.start(start, end), end.minutes
        if first == last == 0:
            return None
        is_bare = not end.is_unambiguous and not self._is_24_hour
        if last == 0:
            last = MINUTES_PER_DAY
        elif last < first and is_bare and 0 < last + NOON - first <= 8 * 60:
            last += NOON
        elif last < first and may_pass_midnight:
            length = last + MINUTES_PER_DAY - first
            if any(first >= earliest and length <= longest for earliest, longest in _OVERNIGHT):
                return first, first + length
        if not first < last <= MINUTES_PER_DAY:
            raise ValueError(f"ends at {clock(end.minutes)}, which is not after the start, {clock(first)}.")
        return first, last
