"""Days of the week. Some spellings mean one thing or another by what else their column holds."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from ttdb.loaders.parsers.placeholders import is_no_time
from ttdb.loaders.parsers.values import AmbiguityError
from ttdb.model.times import DAY_LETTERS, EVERY_DAY, WEEKDAYS, days_from_letters

DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_WORDS = {name[:length]: day for day, name in enumerate(DAY_NAMES) for length in range(2, len(name) + 1)}
_WORDS |= {f"{name}s": day for day, name in enumerate(DAY_NAMES)} | {"weds": 2, "sn": 6}
_WORDS |= {letter.lower(): day for day, letter in enumerate(DAY_LETTERS)} | {"h": 3}
_WORD = re.compile("|".join(sorted(_WORDS, key=len, reverse=True)), re.IGNORECASE)
_SEPARATOR = re.compile(r"\band\b|[\s,;/&+|._*–-]", re.IGNORECASE)
_RUN = re.compile(r"([a-z]+)\.? ?(-|–|\bto\b|\bthrough\b|\bthru\b) ?([a-z]+)\.?", re.IGNORECASE)
_SETS = {"daily": WEEKDAYS, "weekdays": WEEKDAYS, "weekends": 0b1100000, "every day": EVERY_DAY}
_ADVICE = "is not a set of days. Write letters from MTWRFSU, such as MWF or TR, or names such as Mon/Wed."


def _split(text: str) -> list[str]:
    """The day words of the text, or nothing if it holds anything else."""
    words: list[str] = []
    for part in _SEPARATOR.split(text):
        found = _WORD.findall(part)
        if "".join(found) != part or not part.isascii():
            return []
        words += found
    return words


@lru_cache(maxsize=2**14)
def looks_like_days(text: str) -> bool:
    with suppress(ValueError):
        return bool(DayReader(th="R").parse(text))
    return False


class DayReader:
    """Reads the days of one column. `th` says what `TH` means, if the user has said."""

    def __init__(self, column: Iterable[str] = (), th: str = "") -> None:
        texts = set(column)
        seen = {word.lower() for text in texts for word in _split(text)}
        by_letter = bool(seen & {"h", "r", "u"})
        by_name = bool(seen - {"th", "su", "tu"} - set("mtwrfsuh"))
        if not th and "h" in seen:
            th = "TR"
        elif not th and (by_name or seen & {"t", "tu", "r"}):
            th = "R"
        sunday_alone = by_name or (not by_letter and bool(seen & {"th", "tu"}))
        self._two_ways = {"th": th, "su": "U" if sunday_alone else "SU", "tu": "TU" if "u" in seen else "T"}
        self._hyphens_list = any(re.search(r"\w-\w+-\w", text) for text in texts)

    def parse(self, text: str) -> int:
        """The days as bits, or 0 if they are to be arranged."""
        if is_no_time(text) or not _SEPARATOR.sub("", text):
            return 0
        if text.lower() in _SETS:
            return _SETS[text.lower()]
        if re.fullmatch("[01]{7}|[YN]{7}", text):
            return sum(1 << day for day, mark in enumerate(text) if mark in "1Y")
        if days := self._run(text):
            return days
        words = _split(text)
        if not words:
            raise ValueError(_ADVICE)
        return days_from_letters("".join(map(self._letters, words)))

    def _run(self, text: str) -> int:
        """The days of a range, or 0. `Mon-Fri` is five days, but `M-W` and `T-R` are two."""
        match = _RUN.fullmatch(text)
        if not match or not {match[1].lower(), match[3].lower()} <= _WORDS.keys():
            return 0
        first, last = _WORDS[match[1].lower()], _WORDS[match[3].lower()]
        is_run = last > first if match[2].isalpha() else last - first >= 3 and not self._hyphens_list
        return (2 << last) - (1 << first) if is_run else 0

    def _letters(self, word: str) -> str:
        if word.istitle() or word.lower() not in self._two_ways:
            return DAY_LETTERS[_WORDS[word.lower()]]
        if letters := self._two_ways[word.lower()]:
            return letters
        raise AmbiguityError(
            "may be Thursday, or Tuesday and Thursday, and nothing else in the column says which. "
            'Write R or TR, or put th = "R" or th = "TR" in a mapping file.'
        )
