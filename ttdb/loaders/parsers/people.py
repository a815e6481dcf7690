"""Cells that name one or more professors."""

import re
from collections.abc import Iterable

from ttdb.loaders.parsers.placeholders import is_nobody

_BETWEEN_PEOPLE = re.compile(r"[;\n|/]| & | and |(?<=\)),")
_ROLE = re.compile(
    r"\((p|s|pi|ta|primary|secondary|lecture|lab|laboratory|primary instr[a-z.]*|\d+ ?[%h])\)|\[[^\]]*\]|\*",
    re.IGNORECASE,
)
_TAIL = re.compile(
    r"(jr|sr|ii|iii|iv|ph\.? ?d|m\.?d|ed\.?d|esq|rn|[^\W\d]|[msb]\.[a-z]{1,4}\.)\.?", re.IGNORECASE
)


def _entries(text: str) -> list[str]:
    if is_nobody(text):
        return []
    entries = (" ".join(_ROLE.sub("", entry).split()).strip(" ,") for entry in _BETWEEN_PEOPLE.split(text))
    return [entry for entry in entries if not is_nobody(entry)]


class NameReader:
    """Reads one column. The column shows whether a comma parts two people, or a surname from the rest."""

    def __init__(self, column: Iterable[str] = ()) -> None:
        entries = {entry for text in set(column) for entry in _entries(text)}
        heads = [entry.partition(",")[0] for entry in entries if "," in entry]
        plain = [entry for entry in entries if "," not in entry]
        self._surname_first = len(heads) >= len(plain) and 2 * _single_words(heads) >= len(heads)
        self._surnames_only = len(plain) > len(heads) and 2 * _single_words(plain) > len(plain)

    def parse(self, text: str) -> tuple[str, ...]:
        names = (name for entry in _entries(text) for name in self._split_at_commas(entry))
        return tuple(dict.fromkeys(name for name in names if not is_nobody(name)))

    def _split_at_commas(self, entry: str) -> list[str]:
        parts: list[str] = []
        for part in filter(None, map(str.strip, entry.split(","))):
            # An initial or `Jr.` belongs to the name before it, unless it is all of a first name.
            is_first_name = self._surname_first and len(parts) % 2 == 1 and len(part.rstrip(".")) == 1
            if parts and _TAIL.fullmatch(part) and not is_first_name:
                parts[-1] += f", {part}"
            else:
                parts.append(part)
        are_codes = all(re.fullmatch(r"\S*\d\S*", part) for part in parts)
        if are_codes or self._surnames_only or (not self._surname_first and " " in parts[0]):
            return parts
        if len(parts) % 2:
            return [", ".join(parts)] if len(parts) <= 3 else parts
        return [f"{last}, {first}" for last, first in zip(parts[::2], parts[1::2], strict=True)]


def _single_words(texts: list[str]) -> int:
    return sum(" " not in text.strip() for text in texts)
