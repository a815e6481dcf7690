"""Days of the week in a language other than English, which is decided for a whole column."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache

from ttdb.loaders.parsers.languages import languages, words_of
from ttdb.loaders.parsers.values import fold

_AND = frozenset({"y", "e", "et", "und", "en", "och", "og", "ve", "и", "و"})
_UNTIL = re.compile(r"(\w+)\.? ?(-|–| a | à | au | al | bis | tot | t/m ) ?(\w+)\.?", re.IGNORECASE)
_TUESDAY, _WEDNESDAY, _THURSDAY, _SATURDAY = 1, 2, 3, 5
# A column of days has few different words, and others are not worth a search through the languages.
_MOST_PARTS, _LONGEST_CELL = 130, 80


class ForeignDays:
    """Reads days in one language. The column's other words decide one that may be two days."""

    def __init__(self, language: str, column: Iterable[str] = ()) -> None:
        self.language = language
        meanings = words_of(language).days
        self.seen = {word for text in column for word in split_days(text, language)}
        self._taken = {day for word in self.seen if len(meanings[word]) == 1 for day in meanings[word]}

    def day(self, word: str) -> int:
        # `Pa` begins both Monday and Sunday in Turkish. It is Monday, unless Monday has another word.
        return min(words_of(self.language).days[word], key=lambda day: (day in self._taken, day))

    def parse(self, text: str) -> int:
        """The days as bits, or 0 if the text is not days."""
        days: list[int] = []
        for word in split_days(text, self.language):
            # The second M of `L M M J V` is the other day that M stands for.
            others = words_of(self.language).days[word].difference(days)
            days.append(min(others) if self.day(word) in days and others else self.day(word))
        if self._is_wednesday(split_days(text, self.language), days):
            days[days.index(_TUESDAY)] = _WEDNESDAY
        run = _UNTIL.fullmatch(text)
        if run and len(days) == 2 and days[1] - days[0] >= (1 if run[2] not in "-–" else 4):
            return (2 << days[1]) - (1 << days[0])
        return sum(1 << day for day in set(days))

    def _is_wednesday(self, words: tuple[str, ...], days: list[int]) -> bool:
        """Whether a word for Tuesday or Wednesday is Wednesday, as M is in `LMV` and not in `MJ`."""
        if _WEDNESDAY in self._taken or _TUESDAY not in days or not {_WEDNESDAY, _THURSDAY}.isdisjoint(days):
            return False
        return len(days) > 1 and _WEDNESDAY in words_of(self.language).days[words[days.index(_TUESDAY)]]


@lru_cache(maxsize=2**14)
def split_days(text: str, language: str) -> tuple[str, ...]:
    """The text's words for days, or none if it holds anything else."""
    known = words_of(language).days
    if len(text) > _LONGEST_CELL:
        return ()
    if (run := _UNTIL.fullmatch(text)) and fold(run[1]) in known and fold(run[3]) in known:
        return fold(run[1]), fold(run[3])
    parts, words = [fold(part) for part in re.split(r"[\s,;/&+|._*–、，・-]+", text) if part], list[str]()
    while parts:
        # A day's name may be two words, as `segunda-feira` is.
        if "".join(parts[:2]) in known and (
            len(parts) == 1 or parts[1] not in known or len(parts[0]) > 2 or len(parts[1]) > 3
        ):
            words.append("".join(parts[:2]))
            del parts[:2]
            continue
        part = parts.pop(0)
        if part in _AND and words and parts and part not in known:
            continue
        # A plural names the day too.
        found = [part[:-1]] if len(part) > 5 and part not in known and part[:-1] in known else []
        found = found or _any_word(language).findall(part)
        if not found or (
            "".join(found) not in (part, part[:-1] if len(found) == 1 and len(part) > 5 else part)
        ):
            return ()
        if len(found) > 1 and not _are_in_order(found, language):
            return ()
        words += found
    return tuple(words)


def _are_in_order(words: list[str], language: str) -> bool:
    """Whether letters that are run together follow the week, as `LMV` does and `LAB` would not."""
    last = -1
    for word in words:
        last = min((day for day in words_of(language).days[word] if day > last), default=7)
    return last < 7


@cache
def _any_word(language: str) -> re.Pattern[str]:
    return re.compile("|".join(sorted(words_of(language).days, key=len, reverse=True)) or "$^")


def best_language(column: Mapping[str, int]) -> tuple[str, float]:
    """The language in which the most cells are days, and their share. `column` counts each text."""
    if not column or len(column) > _MOST_PARTS:
        return "", 0
    texts = Counter(column)

    def merit(language: str) -> tuple[int, int, int]:
        read = [text for text in texts if split_days(text, language)]
        days = ForeignDays(language, read)
        weekend = sum(days.day(word) >= _SATURDAY for word in days.seen)
        unlisted = len(days.seen - words_of(language).listed)
        return sum(texts[text] for text in read), -weekend, -unlisted

    best = max(languages(), key=merit)
    return best, merit(best)[0] / texts.total()
