"""Puts dates whose months are named in another language into English."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ttdb.loaders.parsers.languages import languages, words_of
from ttdb.loaders.parsers.values import AmbiguityError, fold

ENGLISH = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_NAMED = re.compile(
    r"(?<![\w:])(\d\d?)(?:\.|er|º)?[ /-]?(?:de |d['’])?([^\W\d_]{3,})\.?[ /,-]{0,2}(?:del? )?"
    r"((?:19|20)\d\d|(?<=[/-])\d\d)(?![\d:])(?: ?(?:г|r)\.)?",
    re.IGNORECASE,
)
_EAST_ASIAN = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]")


class MonthNames:
    """The months of one load. Its dates together decide the language, unless the user names it."""

    def __init__(self, texts: Iterable[str] = (), language: str = "") -> None:
        words = {fold(found[2]) for text in set(texts) for found in _NAMED.finditer(text)}
        self._languages = [language] if language else []
        if not language and not all(map(_is_english, words)):
            counts = {code: len(words & words_of(code).months.keys()) for code in languages()}
            self._languages = [code for code, count in counts.items() if count == max(counts.values())]

    def in_english(self, text: str) -> str:
        if not text.isascii():
            text = _EAST_ASIAN.sub(r"\1-\2-\3", text)
        return _NAMED.sub(self._translate, text) if self._languages else text

    def _translate(self, found: re.Match[str]) -> str:
        months = {
            month for code in self._languages for month in words_of(code).months.get(fold(found[2]), ())
        }
        if len(months) > 1:
            raise AmbiguityError(
                "has a month's name that may be either of two. Write it like 2030-09-02, "
                'or put its language in a mapping file, such as language = "cs".'
            )
        return f"{found[1]} {ENGLISH[min(months)][:3]} {found[3]}" if months else found[0]


def _is_english(word: str) -> bool:
    return any(name.startswith(word) for name in ENGLISH)


@lru_cache(maxsize=2**14)
def with_any_month(text: str) -> str:
    """The text with some English month for each foreign one, which is enough to see that it is a date."""

    def replace(found: re.Match[str]) -> str:
        word = fold(found[2])
        is_month = _is_english(word) or any(word in words_of(code).months for code in languages())
        return f"{found[1]} jan {found[3]}" if is_month else found[0]

    return _NAMED.sub(replace, _EAST_ASIAN.sub(r"\1-\2-\3", text))
