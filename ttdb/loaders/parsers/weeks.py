"""Weeks of the term: listed, odd, even or alternate."""

import re
from contextlib import suppress
from functools import lru_cache

from ttdb.loaders.limits import MAX_WEEKS
from ttdb.loaders.parsers.placeholders import is_no_time
from ttdb.loaders.parsers.values import fold

ODD_WEEKS = sum(1 << week for week in range(0, MAX_WEEKS, 2))
EVEN_WEEKS = ODD_WEEKS << 1
# Every other week from the meeting's first date, which only its dates can turn into weeks.
ALTERNATE_WEEKS = -1

_WEEK = r"(?:weeks?|wks?|wochen?|kw|semaines?|semanas?|settiman[ae]|weken|vecka|uge|uke)"
_ODD = r"odd|ungerade[n]?|impaire?s?|[ií]mpar(?:es)?|dispari|oneven|单|單"
_EVEN = r"even|gerade[n]?|paire?s?|par(?:es)?|pari|双|雙"
_ALTERNATE = (
    r"alternat(?:e|ing) weeks?|alt\.? w(?:ee)?ks?|every (?:other|second|2nd|two|2) weeks?"
    r"|bi-?weekly|fortnightly|14-?t[äa]g(?:l|ig|lich)\.?|quin[cz]enal"
)
_EVERY = re.compile(
    rf"(all|every|each|full|alle)({_WEEK}|term)?|weekly|wochentlich|woch|semanal|hebdomadaire"
)
_LIST = r"\d\d?(?: ?[-–] ?\d\d?)?(?![\d:.]\d)(?: ?[,+] ?\d\d?(?: ?[-–] ?\d\d?)?(?![\d:.]\d| ?[ap]m))*"
# Weeks among other words, as in `Tue (odd weeks)` or `Mon 9:00-9:50 Wk 2-13`.
IN_TEXT = re.compile(
    rf"[(\[]? ?\b(?:(?:{_ODD}|{_EVEN})(?:[ -]numbered)? {_WEEK}(?: {_LIST})?|{_ALTERNATE}|weekly|every week"
    rf"|{_WEEK}[.:]? ?(?:{_LIST}(?: ?\(?(?:{_ODD}|{_EVEN})\)?)?|(?:{_ODD}|{_EVEN}|[AB])\b))(?: only)? ?[)\]]?"
    r"|\((?:odd|even|alternate)\)",
    re.IGNORECASE,
)
# Most cells have none of these, and are spared the search.
_HINT = re.compile(r"wee?k|wk|woch|kw|sema|setti|veck|u[gk]e|fortn|14-?t|quin|\((?:odd|even|alt)")
_ADVICE = f"is not a list of weeks from 1 to {MAX_WEEKS}, such as 1-7;9, nor odd or even weeks."


@lru_cache(maxsize=2**14)
def parse_meeting_weeks(text: str) -> int:
    """The weeks as bits, with week 1 the lowest. 0 is every week. It may be `ALTERNATE_WEEKS`."""
    text = text.casefold().strip("()[] ").removesuffix(".0")
    if is_no_time(text) or _EVERY.fullmatch(fold(text)):
        return 0
    if re.fullmatch(rf"{_ALTERNATE}|alternat(e|ing)", text):
        return ALTERNATE_WEEKS
    if re.fullmatch(rf"[01]{{8,{MAX_WEEKS}}}", text) and "1" in text:
        return int(text[::-1], 2)
    rest = re.sub(rf"{_WEEK}[.:]?|\bw(?=\d)|numbered|only|[第周週()\[\]]", " ", text)
    rest, odd = re.subn(rf"(?<![a-z])({_ODD}|^\s*a\s*$)(?![a-z])", " ", rest)
    rest, even = re.subn(rf"(?<![a-z])({_EVEN}|^\s*b\s*$)(?![a-z])", " ", rest)
    parity = ODD_WEEKS if odd else EVEN_WEEKS if even else 0
    weeks = _listed(rest) if rest.strip(" -") else parity
    if (odd and even) or not (weeks := weeks & (parity or weeks)):
        raise ValueError(_ADVICE)
    return weeks


def _listed(text: str) -> int:
    weeks = 0
    for run in re.findall(
        r"[^\s,;+&，、]+", re.sub(r"\s*(?:[-–~]|\.\.|\bto\b)\s*", "-", text.replace(" and ", ","))
    ):
        match = re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", run)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last <= MAX_WEEKS:
            raise ValueError(_ADVICE)
        weeks |= (1 << last) - (1 << first - 1)
    return weeks


def parse_weeks(text: str) -> int:
    """The weeks of something that has no first date to alternate from."""
    if (weeks := parse_meeting_weeks(text)) == ALTERNATE_WEEKS:
        raise ValueError("does not say which weeks. Write odd or even, or list them.")
    return weeks


def looks_like_weeks(text: str) -> bool:
    """Whether it is weeks, and more plainly so than a number or a letter alone."""
    with suppress(ValueError):
        parse_meeting_weeks(text)
        return len(text) > 2 and not is_no_time(text) and not (text.isdigit() and len(text) < 8)
    return False


def mentions_weeks(text: str) -> bool:
    return bool(_HINT.search(text.lower()))


@lru_cache(maxsize=2**14)
def without_weeks(text: str) -> tuple[str, str]:
    """The text less what it says of weeks, and that part."""
    found = IN_TEXT.search(text) if mentions_weeks(text) else None
    return (
        (f"{text[: found.start()]} {text[found.end() :]}".strip(), found[0].strip()) if found else (text, "")
    )
