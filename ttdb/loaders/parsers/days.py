"""Days of the week. Some spellings mean one thing or another by what else their column holds."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache, reduce
from operator import or_

from ttdb.loaders.parsers.foreign_days import ForeignDays, best_language, split_days
from ttdb.loaders.parsers.placeholders import is_no_time
from ttdb.loaders.parsers.values import AmbiguityError, fold
from ttdb.loaders.parsers.weeks import without_weeks
from ttdb.model.times import DAY_LETTERS, EVERY_DAY, WEEKDAYS, days_from_letters

DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_WORDS = {name[:length]: day for day, name in enumerate(DAY_NAMES) for length in range(2, len(name) + 1)}
_WORDS |= {f"{name}s": day for day, name in enumerate(DAY_NAMES)} | {"weds": 2, "sn": 6}
_WORDS |= {letter.lower(): day for day, letter in enumerate(DAY_LETTERS)} | {"h": 3}
_WORD = re.compile("|".join(sorted(_WORDS, key=len, reverse=True)), re.IGNORECASE)
_SEPARATOR = re.compile(r"\band\b|[\s,;/&+|._*–\[\]'\"-]", re.IGNORECASE)
_RUN = re.compile(r"([a-z]+)\.? ?(-|–|\bto\b|\bthrough\b|\bthru\b) ?([a-z]+)\.?", re.IGNORECASE)
_SETS = {"daily": WEEKDAYS, "weekdays": WEEKDAYS, "weekends": 0b1100000, "every day": EVERY_DAY}
_NUMBERS = re.compile(r"[0-7]([ ,;/.-]*[0-7])*")
_MARKS = re.compile("[01]{7}|[YN]{7}")
# A place for each day, as in `_M_W_F_`, and the letters that may stand in each.
_IN_PLACES = re.compile(r"(?=.*[_.*-])[MTWRHFSU_.*-]{5,7}")
_LETTERS_OF_PLACES = ("M", "T", "W", "TRH", "F", "S", "SU")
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
def looks_like_days(text: str, language: str = "") -> bool:
    """Whether the text is days: in English, unless another language is named."""
    if language not in ("", "en"):
        return bool(split_days(text, language))
    with suppress(ValueError):
        return bool(DayReader(th="R").parse(without_weeks(text)[0]))
    return False


def language_of_days(column: Iterable[str]) -> tuple[str, float]:
    """The language in which most of a column is days, and the share that is. English is the empty code."""
    texts = Counter(without_weeks(text)[0] for text in column if not is_no_time(text) and fold(text))
    english = sum(count for text, count in texts.items() if looks_like_days(text)) / (texts.total() or 1)
    if english >= 0.95 or not any(text.strip("0123456789 ,.:/-") for text in texts):
        return "", english
    language, share = best_language(texts)
    return (language, share) if share > max(english, 0.6) else ("", english)


def are_days(column: Iterable[str]) -> float:
    """The share of a column that is days in its best language. Unless that is English, it is slow."""
    return language_of_days(column)[1]


def days_of_headings(headings: list[str]) -> dict[int, int]:
    """By its index, the day of each heading in a run such as `Lun`, `Mar`, `Mié`, `Jue`, `Vie`."""
    for start in range(len(headings) - 4):
        run = headings[start : start + 5]
        if all(0 < len(text) < 15 for text in run) and are_days(run) == 1:
            reader = DayReader(run, th="R")
            days = {
                i: reader.single(headings[i]) for i in range(max(0, start - 1), min(start + 7, len(headings)))
            }
            if [days[index] for index in range(start, start + 5)] == list(range(5)):
                return {index: day for index, day in days.items() if day == (index - start) % 7}
    return {}


def day_in_heading(heading: str) -> int | None:
    """The day of a heading such as `Mon Start`, `END_TUESDAY` or `WedBegin`."""
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]+", heading)
    days = {_WORDS[word.lower()] for word in words if len(word) > 2 and word.lower() in _WORDS}
    return days.pop() if len(days) == 1 else None


def _marked_places(text: str) -> list[int]:
    return [place for place, mark in enumerate(text) if mark not in "0N_.*-"]


def _place_of_monday(texts: set[str]) -> int | None:
    """0, or 1 where the week begins on Sunday. None if the column has no place for each day."""
    if texts and all(map(_MARKS.fullmatch, texts)):
        # Many sets of days have Monday, and next to none have Sunday.
        used = Counter(place for text in texts for place in _marked_places(text))
        return int(len(texts) > 3 and used[0] < min(2, used[1], used[5]))
    if len(set(map(len, texts))) != 1 or not any(map(_IN_PLACES.fullmatch, texts)):
        return None
    letters = {(place, text[place]) for text in texts for place in _marked_places(text)}
    fitting = (
        first
        for first in (0, 1)
        if all(letter in _LETTERS_OF_PLACES[(place - first) % 7] for place, letter in letters)
    )
    return next(fitting, None)


class DayReader:
    """Reads the days of one column, with what the user has said: of `TH`, the language, and single words."""

    def __init__(
        self,
        column: Iterable[str] = (),
        th: str = "",
        language: str = "",
        words: Mapping[str, str] | None = None,
        may_be_numbers: bool = False,
    ) -> None:
        self._given = {fold(word): days_from_letters(days.upper()) for word, days in (words or {}).items()}
        cells = [text for text in column if not self._given_days(text)]
        texts = set(cells)
        self.language = language or language_of_days(cells)[0]
        self._foreign = ForeignDays(self.language, texts) if self.language not in ("", "en") else None
        numbered = [text for text in texts if _NUMBERS.fullmatch(text) and not _MARKS.fullmatch(text)]
        digits = set("".join(numbered))
        # The number of Monday, if days are numbered. It is 2 where the week of classes runs from 2 to 6.
        self.monday: int | None = None
        if may_be_numbers and 2 * len(numbered) > sum(not is_no_time(text) for text in texts):
            is_from_zero = "0" in digits and digits.isdisjoint("567") and "4" in digits
            self.monday = 0 if is_from_zero else 2 if "6" in digits and "1" not in digits else 1
        seen = {word.lower() for text in texts for word in _split(text)}
        by_letter = bool(seen & {"h", "r", "u"})
        self._has_thursday = any(_WORDS[word] == 3 for word in seen)
        by_name = bool(seen - {"th", "su", "tu"} - set("mtwrfsuh"))
        if not th and "h" in seen:
            th = "TR"
        elif not th and (by_name or seen & {"t", "tu", "r"}):
            th = "R"
        sunday_alone = by_name or (not by_letter and bool(seen & {"th", "tu"}))
        self._two_ways = {"th": th, "su": "U" if sunday_alone else "SU", "tu": "TU" if "u" in seen else "T"}
        # The place of Monday, in a column that has a place for each day.
        self.monday_place = _place_of_monday({text for text in texts if not is_no_time(text)})
        self._hyphens_list = any(re.search(r"\w-\w+-\w", text) for text in texts)

    def parse(self, text: str) -> int:
        """The days as bits, or 0 if they are to be arranged."""
        if days := self._given_days(text) or (self._foreign and self._foreign.parse(text)):
            return days
        if is_no_time(text) or not _SEPARATOR.sub("", text):
            return 0
        if text.lower() in _SETS:
            return _SETS[text.lower()]
        if _MARKS.fullmatch(text) or (self.monday_place is not None and _IN_PLACES.fullmatch(text)):
            return sum(1 << (place - (self.monday_place or 0)) % 7 for place in _marked_places(text))
        if self.monday is not None and _NUMBERS.fullmatch(text):
            return sum({1 << (int(digit) - self.monday) % 7 for digit in re.findall(r"\d", text)})
        if self._foreign:
            raise ValueError(
                f"is not days in the column's language, '{self.language}'. Name it under [days] in a mapping."
            )
        if days := self._run(text):
            return days
        words = _split(text)
        if not words:
            raise ValueError(_ADVICE)
        letters = "".join(map(self._letters, words))
        # The last T of `TT` and `MTWTF` is Thursday.
        if len(letters) == len("".join(words)) and not self._has_thursday:
            letters = re.sub("(?<=[TW])T", "R", letters)
        return days_from_letters(letters)

    def single(self, text: str) -> int | None:
        """The one day that the text names, if it does. Monday is 0."""
        with suppress(ValueError):
            if (days := self.parse(text)).bit_count() == 1:
                return days.bit_length() - 1
        return None

    def _given_days(self, text: str) -> int:
        if not self._given:
            return 0
        words = [fold(text)] if fold(text) in self._given else map(fold, filter(None, _SEPARATOR.split(text)))
        found = [self._given.get(word, 0) for word in words]
        return reduce(or_, found, 0) if all(found) else 0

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
