"""The names of days and months in other languages, from Babel's copy of the Unicode locale data."""

import pickle
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ttdb.loaders.parsers.values import fold

# Languages of universities that are official only in a region.
_REGIONAL = ("ca", "cy", "eu", "gl")
# Other initials are too easily a section or a status.
_WRITE_INITIALS = ("es", "fr", "it", "ro")
# What timetables write, and the locale data lacks.
_CUSTOMARY_DAYS = {
    "es": {"m": 2, "i": 2, "w": 2, "mc": 2, "mier": 2},
    "pt": {f"{day + 2}{ending}": day for day in range(5) for ending in ("a", "afeira", "f")},
    "vi": {f"{word}{day + 2}": day for day in range(6) for word in ("thu", "t")},
    "zh": {"星期天": 6, "周天": 6} | {f"週{sign}": day for day, sign in enumerate("一二三四五六日")},
}


class CalendarWords(NamedTuple):
    """One language's words, folded. A word may stand for several days or months, each counted from 0."""

    days: dict[str, set[int]]
    months: dict[str, set[int]]
    # The days' words that the language lists, as against other beginnings of their names.
    listed: frozenset[str]


@cache
def languages() -> list[str]:
    """The codes of countries' official languages, the most widespread first."""
    from babel.core import get_global
    from babel.localedata import exists

    countries = Counter(
        code
        for spoken in get_global("territory_languages").values()
        for code, about in spoken.items()
        if about["official_status"] in ("official", "de_facto_official") and about["population_percent"] > 15
    )
    codes = [*sorted(countries, key=lambda code: (-countries[code], code)), *_REGIONAL]
    return [code for code in dict.fromkeys(codes) if code != "en" and exists(code)]


@cache
def words_of(language: str) -> CalendarWords:
    from babel.localedata import exists, resolve_locale_filename

    days: dict[str, set[int]] = {}
    months: dict[str, set[int]] = {}
    listed = set()
    for code in filter(exists, {language, language.partition("_")[0]}):
        # Babel's own loader would keep all of every locale in memory.
        data = pickle.loads(Path(resolve_locale_filename(code)).read_bytes())
        for width, day, name in _names(data.get("days", {})):
            listed.add(fold(name))
            for length in range(2 if width == "wide" else len(name), len(name) + 1):
                days.setdefault(fold(name[:length]), set()).add(day)
            days.setdefault(fold(name), set()).add(day)
        for width, month, name in _names(data.get("months", {})):
            word = max(re.findall(r"[^\W\d_]+", name), key=len, default="")
            for length in range(3, len(word) + 1) if width != "narrow" else ():
                months.setdefault(fold(word[:length]), set()).add(month - 1)
        for word, day in _CUSTOMARY_DAYS.get(code, {}).items():
            days.setdefault(word, set()).add(day)
    # What begins most days' names, as 星期 does, names none.
    days = {word: found for word, found in days.items() if word and len(found) < 3 and not word.isdigit()}
    if language.partition("_")[0] not in _WRITE_INITIALS:
        days = {word: found for word, found in days.items() if len(word) > 1 or not word.isascii()}
    return CalendarWords(days, months, frozenset(listed))


def _names(contexts: Mapping[str, Any]) -> Iterator[tuple[str, int, str]]:
    for widths in contexts.values():
        for width, names in widths.items():
            if isinstance(names, dict):
                yield from ((width, number, name) for number, name in names.items())
