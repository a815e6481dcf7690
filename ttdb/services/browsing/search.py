"""Finds a class, room or person by any words of theirs."""

import heapq
import re
from dataclasses import dataclass
from typing import Literal
from unicodedata import combining, normalize

from ttdb.services.browsing.view import TermView, remembered


@dataclass(frozen=True, slots=True)
class SearchHit:
    kind: Literal["class", "room", "professor", "student"]
    # What its page is asked for by.
    code: str
    name: str
    detail: str


def search(view: TermView, text: str, *, with_students: bool, most: int) -> list[SearchHit]:
    """Those that hold every word. A name that is the text comes first, and then one that begins with it."""
    words, whole = _plain(text).split(), _plain(text).replace(" ", "")
    if not words:
        return []
    found = [*_index(view), *(_student_index(view) if with_students else ())]
    for word in words:
        found = [entry for entry in found if word in entry[0]]
    best = heapq.nsmallest(
        most,
        found,
        key=lambda entry: (entry[1] != whole, not entry[1].startswith(whole), whole not in entry[1]),
    )
    return [hit for _, _, hit in best]


@remembered
def _index(view: TermView) -> list[tuple[str, str, SearchHit]]:
    term, entries = view.term, []
    for key, room in sorted(term.rooms.items()):
        name = term.buildings[key.building].name if key.building in term.buildings else ""
        detail = ", ".join(filter(None, (name, f"{room.capacity:,} seats" if room.capacity else "")))
        entries.append(_entry(SearchHit("room", str(key), str(key), detail), name))
    for code, professor in sorted(term.professors.items()):
        entries.append(
            _entry(SearchHit("professor", code, professor.name or code, professor.department), code)
        )
    for section in view.of_section:
        title = term.courses[section.course].title
        hit = SearchHit("class", str(section), str(section), title)
        entries.append(_entry(hit, f"{title} {term.sections[section].class_id}"))
    return entries


@remembered
def _student_index(view: TermView) -> list[tuple[str, str, SearchHit]]:
    return [
        _entry(SearchHit("student", code, each.name or code, code if each.name else each.major), code)
        for code, each in sorted(view.term.students.items())
        if not each.anonymous
    ]


def _entry(hit: SearchHit, more: str) -> tuple[str, str, SearchHit]:
    """All its words, its name without spaces, and itself."""
    name = _plain(hit.name)
    joined = name.replace(" ", "")
    return f"{name} {joined} {_plain(more)}", joined, hit


def _plain(text: str) -> str:
    if not text.isascii():
        text = "".join(each for each in normalize("NFKD", text) if not combining(each))
    return re.sub(r"[\W_]+", " ", text.casefold())
