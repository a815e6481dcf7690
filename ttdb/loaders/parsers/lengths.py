"""Times that are given by a length, or by the numbers of periods."""

import re
from collections.abc import Iterable, Mapping

from ttdb.loaders.parsers.hours import HourReader, parse_clock, split_range
from ttdb.loaders.parsers.placeholders import is_no_time
from ttdb.model.errors import InputError
from ttdb.model.times import MINUTES_PER_DAY

_NUMBER = r"\d{1,4}(?:[.,]\d+)?|[.,]\d+"
_HOURS = r"h|hrs?|hours?|horas?|heures?|std|stunden?|ore|uur|saat"
_WITH_UNITS = re.compile(
    rf"(?:pt)?(?:({_NUMBER}) ?(?:{_HOURS})\.?,? ?)?(?:(\d{{1,4}}) ?(?:m|mn|min[a-z]*|')?\.?)?", re.IGNORECASE
)
_MOST_HOURS, _MOST_PERIODS = 12, 24
# With no times of periods, the first is guessed to start at 08:00, and each to take 50 minutes of its hour.
GUESSED_PERIODS = {str(n): ((7 + n) * 60, (7 + n) * 60 + 50) for n in range(17)}


def parse_duration(text: str, unit: int = 1) -> int | None:
    """`110`, `1:50` or `1 h 50` in minutes. A bare number counts `unit` minutes."""
    if is_no_time(text):
        return None
    if re.fullmatch(_NUMBER, text):
        minutes = round(_number(text) * unit)
    elif match := re.fullmatch(r"(\d\d?):([0-5]\d)(?::00)?", text) or _WITH_UNITS.fullmatch(text):
        minutes = round(_number(match[1] or "0") * 60) + int(match[2] or 0)
    else:
        raise ValueError("is not a length of time. Write it in minutes, like 110, or like 1:50.")
    if minutes > MINUTES_PER_DAY:
        raise ValueError("is longer than a day.")
    return minutes


def duration_unit(column: Iterable[str]) -> int:
    """The minutes that a column's bare numbers count: hours if all are small, or a spreadsheet's days."""
    numbers = sorted(_number(text) for text in column if re.fullmatch(_NUMBER, text))
    usual = numbers[len(numbers) * 9 // 10] if numbers else _MOST_HOURS + 1
    return MINUTES_PER_DAY if 0 < usual < 0.5 else 60 if 0 < usual <= _MOST_HOURS else 1


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def are_period_numbers(column: Iterable[str]) -> bool:
    """Whether the cells are small whole numbers, some of them too small for the hour of a morning class."""
    texts = {text for text in column if not is_no_time(text)}
    is_small = all(text.isdecimal() and int(text) <= _MOST_PERIODS for text in texts)
    return is_small and any(int(text) < 7 for text in texts)


class PeriodReader:
    """Reads periods by their names. `times`: each one's range of times, as a mapping gives it."""

    def __init__(self, times: Mapping[str, str]) -> None:
        hours = HourReader(times.values())
        spans = {name.casefold(): _span(name, text, hours) for name, text in times.items()} or GUESSED_PERIODS
        self._spans = sorted(spans.values())
        self._places = {name: self._spans.index(span) for name, span in spans.items()}

    def parse(self, text: str, count: int = 1) -> tuple[int, int] | None:
        """The first and last minute of `3-4` or `3,4,5`, or of `count` periods from `3`."""
        if is_no_time(text):
            return None
        if text.casefold() in self._places:
            names = [text.casefold()]
        else:
            names = [name.lstrip("0") or "0" for name in re.findall(r"\d+", text)] or re.findall(
                r"\w", text.casefold()
            )
        if len(names) == 1 and len(names[0]) > 2:
            names = list(names[0])  # `345`
        if not names or not all(name in self._places for name in names):
            raise ValueError("is not a period that has times. Give them under [periods] in a mapping.")
        places = [self._places[name] for name in names]
        is_range = len(places) == 2 and places[0] <= places[1] and not re.search("[,;+&]", text)
        if not is_range and places != list(range(places[0], places[-1] + 1)):
            raise ValueError("is not one run of periods. Give each run a row of its own.")
        last = places[-1] if places[1:] else places[0] + max(count, 1) - 1
        if last >= len(self._spans):
            raise ValueError(f"and {count} periods from it go past the last that has times.")
        return self._spans[places[0]][0], self._spans[last][1]


def _span(name: str, text: str, hours: HourReader) -> tuple[int, int]:
    try:
        start, end = map(parse_clock, split_range(text))
        if start and end and (span := hours.span(start, end)):
            return span
    except ValueError as error:
        raise InputError(f"In the mapping, the period '{name}' is '{text}', which {error}") from error
    raise InputError(f"In the mapping, the period '{name}' has no times. Write them like 08:30-09:20.")
