"""Cells that list something for each of a row's meetings."""

import re
from functools import lru_cache

from ttdb.loaders.parsers.values import shape_of

_CLOCK = r"(?:\d\d?[:.h]\d\d(?::\d\d)?|\d{4})(?: ?[ap]\.?m?\.?)?"
_RANGE = rf"{_CLOCK}(?: ?[-–~] ?|/| to ){_CLOCK}"
# `ý` is the mark between a field's values in the database under Colleague.
_MARK = r" ?[,&+ý] ?| / |<br ?/?>"
# The mark between two ranges, or between two times. A space or a bare stroke between times makes a range.
_BETWEEN = re.compile(rf"{_RANGE}({_MARK}|[ /]){_RANGE}|{_CLOCK}({_MARK}){_CLOCK}", re.IGNORECASE)
_USUAL_MARKS = (",", " / ", " & ", " and ", " y ", " e ")


@lru_cache(maxsize=2**14)
def lines_of(text: str) -> list[str]:
    return [line.strip() for line in re.split(r"[\n;|]", text) if line.strip()] or [text]


@lru_cache(maxsize=2**14)
def mark_between_clocks(text: str) -> str:
    """What parts the times of several meetings on one line, or nothing if there is one."""
    found = _BETWEEN.match(text)
    return (found[1] or found[2]).strip() or " " if found else ""


def first_clocks(text: str) -> str:
    """The first meeting's time, or its range of times."""
    line = lines_of(text)[0]
    return split_clocks(line)[0] if mark_between_clocks(line) else line


def split_clocks(text: str) -> list[str]:
    return re.findall(f"{_RANGE}|{_CLOCK}", text, re.IGNORECASE)


def split_into(text: str, count: int, mark: str) -> list[str]:
    """The cell's part for each of so many meetings, or the cell whole if the mark does not give so many."""
    parts = [part.strip() for part in text.split(mark)]
    return parts if len(parts) == count and all(parts) else [text]


def split_rooms_into(text: str, count: int, mark: str = "") -> list[str]:
    """As `split_into`, by any usual mark too. `SCI 101` and `Building 10, Room 12` are one room."""
    for each in (mark, *_USUAL_MARKS) if mark else _USUAL_MARKS:
        parts = split_into(text, count, each)
        kinds = {(bool(re.search(r"\d", part)), bool(re.match(r"(?i)r(oo)?m\b", part))) for part in parts}
        if len(parts) > 1 and kinds in ({(True, True)}, {(True, False)}):
            return parts
    parts = re.split(r"(?<=\d) ", text)
    return parts if len(parts) == count and len(set(map(shape_of, parts))) == 1 else [text]
