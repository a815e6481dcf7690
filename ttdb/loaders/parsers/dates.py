"""Dates, alone and as ranges, and what a term's code says about its dates."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from typing import Literal

from ttdb.loaders.limits import YEARS
from ttdb.loaders.parsers.months import MonthNames, with_any_month
from ttdb.loaders.parsers.placeholders import is_no_time
from ttdb.loaders.parsers.values import AmbiguityError
from ttdb.model.times import Span

DateOrder = Literal["", "mdy", "dmy"]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_NUMERIC = r"\d\d?/\d\d?/(?:\d{4}|\d\d)|\d\d?-\d\d?-(?:\d{4}|\d\d)|\d\d?\. ?\d\d?\. ?(?:\d{4}|\d\d)"
_WITH_YEAR = (
    rf"\d{{4}}[-/.]\d\d?[-/.]\d\d?|{_NUMERIC}|{_MONTH}[ -]{{1,2}}{_DAY}[, -]{{1,2}}\d{{4}}"
    rf"|{_DAY}\.?[- /]?{_MONTH}[- /,]{{0,2}}(?:\d{{4}}|\d\d)"
)
DATE = re.compile(rf"(?<![\d:.])(?:{_WITH_YEAR})(?![\d:])", re.IGNORECASE)
_YEARLESS = re.compile(rf"\d\d?/\d\d?|{_MONTH} {_DAY}|{_DAY}[- ]{_MONTH}", re.IGNORECASE)
_ANY_DATE = re.compile(rf"{DATE.pattern}|{_YEARLESS.pattern}", re.IGNORECASE)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
_BESIDE_A_WORD = re.compile(
    r"(?:[^\W\d_]{2,10}(?:-feira)?\.?,? )?(\d.*?\d)(?: ?\(\w{1,3}\)| [^\W\d_]{3,10})?"
)
_TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|[+-]\d\d:?\d\d)?$", re.IGNORECASE)
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_ADVICE = "is not a date. Write it like 2030-09-02."


class DateReader:
    """Reads dates. `order` settles 03/04/2030, and one with no year is put in the year nearest `near`."""

    def __init__(
        self, order: DateOrder = "", near: date | None = None, months: MonthNames | None = None
    ) -> None:
        self.order, self.near, self.months = order, near, months or MonthNames()
        self.parse, self.parse_range = cache(self._parse), cache(self._parse_range)

    def _parse(self, text: str) -> date | None:
        if is_no_time(text):
            return None
        text = _bare(self.months.in_english(text))
        if re.fullmatch(r"[2-9]\d{4}([.,]0+)?", text):
            return _SPREADSHEET_EPOCH + timedelta(int(text[:5]))
        if re.fullmatch(r"\d{8}", text):
            return _make(int(text[:4]), int(text[4:6]), int(text[6:]))
        if not _ANY_DATE.fullmatch(text):
            raise ValueError(_ADVICE)
        numbers = [int(number) for number in re.findall(r"\d+", text)]
        if name := re.search(_MONTH, text, re.IGNORECASE):
            month, day, years = _MONTHS.index(name[0][:3].casefold()) + 1, numbers[0], numbers[1:]
        elif numbers[0] > 99:
            month, day, years = numbers[1], numbers[2], numbers[:1]
        else:
            (month, day), years = self._month_and_day(numbers[0], numbers[1], "." in text), numbers[2:]
        if years:
            return _make(years[0] + 2000 if years[0] < 100 else years[0], month, day)
        if self.near is None:
            raise AmbiguityError("has no year, and the term's code gives none. Name the term like 2030FA.")
        return _make(self.near.year + round((self.near.month - month) / 12), month, day)

    def _parse_range(self, text: str) -> tuple[date | None, date | None]:
        """Both ends of `09/02/2030 - 12/06/2030`. One date alone is both."""
        if is_no_time(text):
            return None, None
        found = _ANY_DATE.findall(self.months.in_english(text)) or [text]
        if len(found) > 2:
            raise ValueError("is not a range of dates. Write it like 2030-09-02 - 2030-12-06.")
        return self.parse(found[0]), self.parse(found[-1])

    def _month_and_day(self, first: int, second: int, is_dotted: bool) -> tuple[int, int]:
        if self.order:
            return (first, second) if self.order == "mdy" else (second, first)
        if second > 12 or first == second:
            return first, second
        if first > 12 or is_dotted:
            return second, first
        raise AmbiguityError(
            "may have the month or the day first, and no other date says which. Write it like 2030-09-02, "
            'or put date_order = "mdy" or date_order = "dmy" in a mapping file.'
        )


def _bare(text: str) -> str:
    """The date less its time of day and its weekday, which may be in any language."""
    text = _TIME_OF_DAY.sub("", _WEEKDAY.sub("", " ".join(text.split())))
    beside = _BESIDE_A_WORD.fullmatch(text)
    return beside[1] if beside and DATE.fullmatch(beside[1]) else text


def _make(year: int, month: int, day: int) -> date:
    if year not in YEARS:
        raise ValueError(f"is not between the years {YEARS[0]} and {YEARS[-1]}.")
    try:
        return date(year, month, day)
    except ValueError:
        raise ValueError("is not a day of the calendar. Write it like 2030-09-02.") from None


def count_dates(text: str) -> int:
    """How many dates the text holds, if it holds nothing else."""
    text = _bare(with_any_month(text))
    if re.fullmatch(r"[3-6]\d{4}([.,]0+)?|20\d\d[01]\d[0-3]\d", text):
        return 1
    rest, count = _ANY_DATE.subn("", text)
    return count if re.fullmatch(r"\W*(to|thru|through|bis|au?|al|tot)?\W*", rest.lower()) else 0


def lacks_year(text: str) -> bool:
    return bool(_YEARLESS.search(text)) and not DATE.search(with_any_month(text))


def list_ranges(text: str) -> list[str]:
    """The runs of weeks in `2/9-23/9, 7/10-21/10`, or else the text whole."""
    parts = [part.strip() for part in text.split(",")]
    is_list = parts[1:] and all(not part.isdigit() and count_dates(part) for part in parts)
    return parts if is_list else [text]


def settle_order(texts: Iterable[str], expected: Span | None) -> DateOrder:
    """The order in which more of the dates exist or, failing that, fall about when they are expected."""
    found = {day for text in set(texts) for day in _ANY_DATE.findall(text)}
    slack = timedelta(21)

    def rank(order: DateOrder) -> tuple[int, int]:
        reader, days = DateReader(order, expected.first if expected else date(2000, 6, 1)), []
        for text in found:
            with suppress(ValueError):
                days.append(reader.parse(text))
        within = [
            day for day in days if day and expected and expected.first - slack <= day <= expected.last + slack
        ]
        return len(days), len(within)

    month_first, day_first = rank("mdy"), rank("dmy")
    return "" if month_first == day_first else "mdy" if month_first > day_first else "dmy"


# For each season: how codes name it, the day on or after which it starts, and its weeks.
_SEASONS = (
    ("fall|autumn|aut|fal|fa|au|fl|f", (8, 24), 15),
    ("summer|sum|su|sm|u", (5, 24), 10),
    ("spring|spr|sp|s", (1, 12), 15),
    ("winter|win|wi|wn|w", (1, 3), 10),
)


def year_of(code: str) -> int | None:
    if match := re.search(r"(?<!\d)(19[5-9]\d|20\d\d)", code):
        return int(match[1])
    match = re.fullmatch(r"[a-z]+\W?(\d\d)|(\d\d)\W?[a-z]+", code.lower())
    return 2000 + int(match[1] or match[2]) if match else None


def season_of(code: str) -> Span | None:
    """The usual dates of a term with a code such as `2030FA`, `SP31` or `Fall 2030`."""
    year = year_of(code)
    for names, (month, day), weeks in _SEASONS:
        if year and re.search(rf"(?<![a-z])({names})(?![a-z])", code.lower()):
            return weeks_from(date(year, month, day), weeks)
    return None


def weeks_from(day: date, weeks: int) -> Span:
    """Whole weeks from the first Monday on or after the day."""
    monday = day + timedelta(-day.weekday() % 7)
    return Span(monday, monday + timedelta(7 * weeks - 1))
