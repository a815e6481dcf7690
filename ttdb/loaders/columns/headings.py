"""Compares a column's heading with those of the vocabulary."""

import re
from collections import Counter
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cache, lru_cache
from typing import NamedTuple

from ttdb.loaders.columns.vocabulary import (
    ABOUT_SOMETHING_ELSE,
    COLUMNS,
    FILLERS,
    HEADINGS,
    NOT_THE_CLASS,
    NUMBERED,
    VAGUE,
    WORDS,
    fields_of,
)
from ttdb.loaders.parsers.values import fold

_SYNONYMS = {other: word for word, others in WORDS.items() for other in others.split()}
_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5, "secondary": 2, "additional": 2}
_ORDINALS |= {"1st": 1, "2nd": 2, "3rd": 3, "4th": 4} | {str(number): number for number in range(1, 21)}
_LOOSE = 100
_KNOWN = {
    word
    for text in (
        *(heading for fields in HEADINGS.values() for heading in fields.values()),
        *(column for columns in COLUMNS.values() for column in columns),
        *(*FILLERS, *WORDS, *_SYNONYMS, *_ORDINALS),
    )
    for word in re.findall("[a-z]+", text)
}


class Match(NamedTuple):
    """A field that a heading may name. Better matches sort first."""

    spare_words: int
    rank: int
    field: str
    # Which of a row's meetings, or 0 if the heading doesn't say.
    slot: int

    @property
    def is_close(self) -> bool:
        return self.spare_words < _LOOSE


@lru_cache(maxsize=2**14)
def words_of(heading: str) -> tuple[str, ...]:
    """`SEC_BldgNo2` as section, building, number, 2."""
    # A waiting list may follow two other numbers in a cell, as in `Max/Enr/Wait`.
    heading = re.sub(r"(?i)^([^/]+/[^/]+)/ ?(wait|wl)[^/]*$", r"\1", heading[:80])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).replace("#", " number ").casefold()
    found = re.findall(r"\d(?:st|nd|rd|th)\b|\d+|[^\W\d_]+", re.sub(r"\bx[ _-]l", "xl", spaced))
    parts = (part for word in found for part in _unjoin(word) or (word,))
    return tuple(word for part in parts for word in _SYNONYMS.get(part, part).split())


@lru_cache(maxsize=2**14)
def _unjoin(text: str) -> tuple[str, ...]:
    """`begintime` as known words, or nothing if it is not made of them."""
    if text in _KNOWN:
        return (text,)
    for cut in range(len(text) - 2, 2, -1):
        if text[:cut] in _KNOWN and (rest := _unjoin(text[cut:])):
            return (text[:cut], *rest)
    return ()


@cache
def _headings(table: str) -> list[tuple[str, int, frozenset[str]]]:
    found = []
    for field in fields_of(table):
        listed = HEADINGS.get(table, {}).get(field, "").split(",")
        for rank, heading in enumerate(filter(None, [*listed, field])):
            found.append((field, -1 if heading == field else rank, frozenset(words_of(heading))))
    return found


def shared_prefixes(headings: Iterable[str]) -> frozenset[str]:
    """Words such as the name of a database's table, which stand before many headings and say nothing."""
    firsts = Counter(words[0] for words in map(words_of, headings) if len(words) > 1)
    # `Exam Date`, `Exam Start`, `Exam End` and `Exam Room` share a word that says much.
    return frozenset(
        word
        for word, count in firsts.items()
        if count >= 4 and word not in _KNOWN and not word.startswith((*ABOUT_SOMETHING_ELSE, *NOT_THE_CLASS))
    )


@lru_cache(maxsize=2**14)
def matches(table: str, heading: str, prefixes: frozenset[str] = frozenset()) -> list[Match]:
    if re.fullmatch(r"[a-z]\w*([./]\w+){2,}", heading):
        # A path, as in a flattened record, which counts its meetings from 0.
        steps = re.split("[./]", heading)
        number = max((int(step) for step in steps if step.isdecimal() and len(step) < 3), default=0)
        heading = ".".join(step for step in steps if not step.isdecimal()) + f"_{number + 1}" * bool(number)
    words = [word for word in words_of(heading) if word not in prefixes]
    found = _matches(table, words, 0)
    if table == "classes" and len(ordinals := _ORDINALS.keys() & words) == 1:
        numbered = _matches(table, [word for word in words if word not in ordinals], _ORDINALS[min(ordinals)])
        found += [match for match in numbered if match.field in NUMBERED]
    # A remark such as "(minutes)" or "(required)".
    plain = re.sub(r"\(.*\)", "", heading)
    if plain == heading and re.fullmatch(r"(\w+\.)+\w{3,}", heading) and "." in heading[5:]:
        plain = heading.partition(".")[2]
    if plain != heading and not any(match.is_close for match in found):
        return found + matches(table, plain, prefixes)
    return found


def _matches(table: str, words: list[str], slot: int) -> list[Match]:
    # In a table of classes, a room's capacity or type is not the class's.
    fillers = FILLERS - {"room"} if table == "classes" else FILLERS
    found = []
    for field, rank, wanted in _headings(table):
        if not wanted.issubset(words):
            continue
        others = set(words) - wanted - fillers
        is_loose = len(others) <= 2 and table in ("classes", "rooms") and not wanted <= VAGUE
        # A letter names a day only by itself, and not in `L-T-P`.
        is_loose = is_loose and len(max(wanted, key=len, default="")) > 1
        if others and not (is_loose and all(map(_is_harmless, others))):
            continue
        # Words in front count for less: `SEC_COURSE_NO` is a course's number, and not a section's.
        first = min(map(words.index, wanted))
        spare = sum(1 + (place > first) for place, word in enumerate(words) if word not in wanted)
        found.append(Match(spare + _LOOSE * bool(others), rank, field, slot))
    return found


def _is_harmless(word: str) -> bool:
    return word not in _KNOWN and word.isalpha() and not word.startswith(ABOUT_SOMETHING_ELSE)


def is_vague(heading: str) -> bool:
    """Whether the heading fits many fields, as `Name`, `Code` and `Class` do."""
    return set(words_of(heading)) <= VAGUE | {"seats", "capacity", "location", "course", "period"}


@lru_cache(maxsize=2**14)
def affinity(table: str, field: str, heading: str, prefixes: frozenset[str] = frozenset()) -> float:
    """What the single words of a heading that names no field say for one, from -9 to 2."""
    words = [word for word in words_of(heading) if word not in prefixes and word not in _ORDINALS]
    # In the Romance languages, what is final may just be the end.
    others = (word for word in words if word != "final" or field not in ("end", "end_date"))
    if any(_sound(word).startswith(NOT_THE_CLASS) for word in others):
        return -9
    own, score = _words_of_field(table, field), 0.0
    for word in words:
        weight, meanings = (1.0, {word}) if word in _KNOWN else (0.6, _resembled(word))
        telling = meanings - FILLERS - VAGUE
        if meanings & own:
            score += weight * (2 if telling & own or field in meanings else 0.7)
        elif word.startswith(ABOUT_SOMETHING_ELSE):
            score -= 1.5
        elif len(word) > 1 and meanings - FILLERS:
            is_of_another_field = any(telling & words for _, _, words in _headings(table))
            score -= 0.2 if word not in _KNOWN else 3 if is_of_another_field else 1
    return min(2, max(-9, score))


@cache
def _words_of_field(table: str, field: str) -> set[str]:
    own = {word for name, _, words in _headings(table) if name == field for word in words}
    return own | {word.removesuffix("s") for word in own}


@lru_cache(maxsize=2**14)
def _resembled(word: str) -> set[str]:
    """The known words of which this may be a contraction, as `cpcty` is, or a cognate, as `Kapazität` is."""
    sound = _sound(word)
    if len(sound) < 4:
        return set()
    found: set[str] = set()
    for known in (known for known in _KNOWN if len(known) > 3 and _sound(known)[0] == sound[0]):
        letters = iter(_sound(known))
        is_contraction = all(letter in letters for letter in sound)
        is_same_stem = len(sound) > 6 and sound[:6] == _sound(known)[:6]
        if is_contraction or is_same_stem or SequenceMatcher(None, sound, _sound(known)).ratio() >= 0.72:
            found.update(_SYNONYMS.get(known, known).split())
    return found


@lru_cache(maxsize=2**14)
def _sound(word: str) -> str:
    """A word without the differences of spelling between languages that share it."""
    return re.sub(r"(.)\1", r"\1", fold(word).translate(str.maketrans("kzy", "cci")))
