"""Tells people's names from titles and buildings."""

import re

from ttdb.loaders.columns.likeness.common import (
    IDEOGRAPH,
    LETTER,
)

_PARTICLES = {
    "de",
    "da",
    "do",
    "dos",
    "das",
    "del",
    "della",
    "di",
    "van",
    "von",
    "der",
    "den",
    "ten",
    "la",
    "le",
}


def _bare_name(text: str) -> str:
    return re.sub(r"\(.*?\)|\[.*?\]|<.*?>|\*", "", re.split(r"[\n;|/]", text)[0]).strip(" .,")


def has_mark_of_name(text: str) -> bool:
    """Whether it has what only people's names do: an initial, a title, or the surname and a comma first."""
    name = _bare_name(text)
    surname_first = re.fullmatch(r"[^\s\d,]+( [^\s\d,]+)?, ?[^\s\d,]+(,? [^\s\d,]+){0,2}", name)
    shortened = re.search(rf"(^| ){LETTER}{{1,4}}\. ?{LETTER}", name)
    return bool((surname_first or shortened) and is_name(text))


def is_name(text: str) -> bool:
    name = _bare_name(text)
    if re.fullmatch(f"{IDEOGRAPH}{{1,4}}( ?{IDEOGRAPH}{{1,3}})?([,、，・].*)?", name):
        return True
    # Some languages write a title such as `dr.` in small letters.
    words = re.split(r"[ ,.]+", re.sub(r"^([a-z]{2,4}\. ?)+(?=\w)", "", name))
    if re.search(r"[\d@:&_]|\b(I{2,3}|IV|AND|OF|TO|THE|IN|FOR)\b", name.upper()) or len(words) > 12:
        return False
    return len(name) > 2 and all(not word[:1].islower() or word in _PARTICLES for word in words)


def is_full_name(text: str) -> bool:
    return " " in text and is_name(text)
