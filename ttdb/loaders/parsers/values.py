"""Numbers, lists, flags and words from a fixed set."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TypeVar
from zoneinfo import available_timezones

from ttdb.loaders.limits import MAX_NUMBER
from ttdb.model.errors import did_you_mean
from ttdb.model.rules import RULE_ARGUMENTS

T = TypeVar("T")

_YES = {
    "y",
    "yes",
    "true",
    "t",
    "1",
    "x",
    "✓",
    "✔",
    "ja",
    "oui",
    "si",
    "sí",
    "sim",
    "evet",
    "tak",
    "да",
    "是",
}
_NO = {"", "n", "no", "false", "f", "0", "-", "nein", "nee", "non", "não", "hayır", "nie", "нет", "否"}
_MISSING = {
    "",
    "-",
    "--",
    "---",
    "–",
    "—",
    ".",
    "?",
    "n/a",
    "na",
    "#n/a",
    "null",
    "none",
    "nan",
    "\\n",
    "tba",
    "tbd",
}
_LEVELS = {"freshman": 1, "firstyear": 1, "sophomore": 2, "junior": 3, "senior": 4, "graduate": 5, "grad": 5}
_LEVELS |= {"fr": 1, "so": 2, "jr": 3, "sr": 4, "gr": 5}


class AmbiguityError(ValueError):
    """A spelling that has two meanings. The fault is a whole column's, so the user must settle it."""


@lru_cache(maxsize=2**16)
def fold(text: str) -> str:
    """The letters and digits alone, in lower case and without accents, for comparing names."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


@lru_cache(maxsize=2**14)
def shape_of(text: str) -> str:
    """The text with `a` for each run of letters and `9` for each digit."""
    return re.sub(r"\d", "9", re.sub(r"[^\W\d_]+", "a", text))


def is_missing(text: str) -> bool:
    """Whether the text is one of the ways to write that there is no value."""
    return text.casefold() in _MISSING


@lru_cache(maxsize=2**14)
def parse_count(text: str) -> int | None:
    if is_missing(text):
        return None
    if re.fullmatch(r"\d(\.\d{1,15})?[eE]\+?0?\d", text) and float(text).is_integer():
        text = str(int(float(text)))
    # A count has no fraction, so three digits after a mark are thousands, and other zeros are padding.
    match = re.fullmatch(r"\+?([1-9]\d{0,2}(?:[,. '’]\d{3}){1,4}|\d{1,12})(?:[.,]0+)?", text)
    if not match:
        raise ValueError("is not a whole number from 0 up.")
    number = int(re.sub(r"\D", "", match[1]))
    if number > MAX_NUMBER:
        raise ValueError(f"is over the limit of {MAX_NUMBER:,}.")
    return number


def parse_ordinal(text: str) -> int | None:
    if (number := parse_count(text)) == 0:
        raise ValueError("must be 1 or more.")
    return number


def parse_level(text: str) -> int | None:
    return _LEVELS.get(fold(text)) or parse_count(text)


def parse_minutes(text: str) -> int | None:
    """A walking time. Part of a minute counts as a whole one."""
    match = re.fullmatch(r"(\d{1,6})(?:[.,](\d+))? ?(?:min|mins|minutes)?", text, re.IGNORECASE)
    return int(match[1]) + bool((match[2] or "").strip("0")) if match else parse_count(text)


def parse_share(text: str) -> float | None:
    """`0.6`, `60%` or `60`, as a part of 1."""
    if is_missing(text):
        return None
    match = re.fullmatch(r"(\d{0,3}[.,]?\d+) ?(%?)", text)
    number = float(match[1].replace(",", ".")) if match else -1
    if not match or not 0 <= number <= 100:
        raise ValueError("is not a share from 0 to 1, or from 0% to 100%.")
    return round(number / 100 if match[2] or number > 1 else number, 9)


def degrees(limit: int) -> Callable[[str], float | None]:
    def parse(text: str) -> float | None:
        if is_missing(text):
            return None
        plain = (
            re.sub(r"^\((.*)\)$", r"-\1", text).lstrip("'").rstrip("°").replace(",", ".").replace("−", "-")
        )
        if re.fullmatch(r"[-+]?\d*\.?\d+([eE][-+]?\d+)?", plain) and abs(float(plain)) <= limit:
            return float(plain)
        raise ValueError(f"is not a number of degrees from -{limit} to {limit}, such as -78.5034.")

    return parse


def parse_flag(text: str) -> bool:
    if text.casefold() not in _YES | _NO:
        raise ValueError("is neither yes nor no.")
    return text.casefold() in _YES


def parse_mark(text: str) -> bool:
    """An export's yes or no, which may have a remark after it, or be missing."""
    return not is_missing(text) and parse_flag(re.sub(r" *\(.*", "", text))


@lru_cache(maxsize=2**14)
def parse_list(text: str) -> tuple[str, ...]:
    items = (item.strip() for item in re.split(r"[;\n]", text))
    return tuple(dict.fromkeys(filter(None, items)))


@lru_cache(maxsize=2**14)
def parse_set(text: str) -> frozenset[str]:
    return frozenset(parse_list(text))


def one_of(*words: T, also: Mapping[str, T] | None = None) -> Callable[[str], T]:
    """A parser of these words in any letter case, and of the other spellings in `also`."""
    meanings = {fold(str(word)): word for word in words} | dict(also or {})
    names = [str(word) for word in words if word]

    def parse(text: str) -> T:
        if fold(text) in meanings:
            return meanings[fold(text)]
        raise ValueError(f"is not one of {', '.join(names)}.{did_you_mean(text, names)}")

    return parse


def parse_timezone(text: str) -> str:
    zones = {zone.casefold(): zone for zone in available_timezones()} if text else {"": ""}
    if text.casefold() not in zones:
        raise ValueError(f"is not a time zone such as America/Chicago.{did_you_mean(text, zones.values())}")
    return zones[text.casefold()]


_parse_rule_kind = one_of(*RULE_ARGUMENTS)


def parse_rule(text: str) -> tuple[str, tuple[int, ...]]:
    """`MaxBreaks(2,15)` as its kind and arguments."""
    name, _, rest = text.partition("(")
    kind = _parse_rule_kind(name.strip())
    given = [part.strip() for part in re.split("[,;]", rest.removesuffix(")")) if part.strip()]
    units = RULE_ARGUMENTS[kind]
    if len(given) != len(units) or not all(re.fullmatch(r"\d{1,6}", part) for part in given):
        raise ValueError(f"must be written {kind}{'(' + ','.join(units) + ')' if units else ''}.")
    return kind, tuple(map(int, given))
