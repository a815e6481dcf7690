"""Gives each professor of an export a code. An id or an e-mail address decides who is who."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.values import fold
from ttdb.model.grouping import grouped

ID_AFTER_NAME = re.compile(r"(?<=\S) ?[(<]([^\s()<>]*[\d@][^\s()<>]*)[)>]$")
_NAMESAKES = "These names differ only in accents or marks, and were taken as two professors"
_KEPT = "These professors keep their stored codes, though ids or e-mail addresses would now part or join them"


class Person(NamedTuple):
    """A professor as one cell gives them. Any part may be empty."""

    name: str
    id: str = ""
    email: str = ""


@lru_cache(maxsize=2**14)
def normalized(name: str) -> str:
    return "".join(name.casefold().replace(".", "").replace("’", "'").split())


class ProfessorCodes:
    """The codes of one table's people, who come each with a course that they teach.

    A code is the id if there is one, and otherwise the name, so that it is the same next year. A code that
    the stored term already has for someone stays.
    """

    def __init__(self, load: LoadContext, teaching: Iterable[tuple[Person, str]]) -> None:
        self._load, stored = load, load.stored
        self._courses = grouped(dict.fromkeys(teaching))
        self._taught = {
            (code, key.course) for key, each in stored.meetings.items() for code in each.professors
        }
        self._unaccented = {(fold(code), course): code for code, course in sorted(self._taught)}
        owners = grouped(
            (normalized(name), code)
            for code, professor in load.term.professors.items()
            for name in {code, professor.name} - {""}
        )
        # A name stands for a code if only one code has it.
        self._by_name = {name: codes[0] for name, codes in owners.items() if len(set(codes)) == 1}
        self._codes: dict[Person, str] = {}
        identities = self._identities()
        bearers = grouped(
            {(normalized(person.name), who): 0 for who in identities for person in identities[who]}
        )
        for people in identities.values():
            is_shared = len(bearers[normalized(people[0].name)]) > 1
            code = self._new_code(people, is_shared)
            self._codes |= {person: self._stored_code(person, code) for person in people}
        known = grouped({(normalized(person.name), code): 0 for person, code in self._codes.items()})
        for name, codes in known.items():
            if len(codes) == 1:
                self._by_name[name] = codes[0]
            else:
                self._by_name.pop(name, None)

    def code(self, person: Person) -> str:
        if person in self._codes:
            return self._codes[person]
        name = person.name or person.email
        return (
            name if name in self._load.term.professors else self._by_name.setdefault(normalized(name), name)
        )

    def warn_of_namesakes(self) -> None:
        codes = {self.code(person) for person in self._courses if person not in self._codes}
        for alike in grouped((fold(code), code) for code in sorted(codes)).values():
            if alike[1:]:
                self._load.findings.warn(_NAMESAKES, " and ".join(alike))

    def _identities(self) -> dict[str, list[Person]]:
        """The spellings of each person who has an id or an address."""
        by_email = grouped((person.email, person) for person in self._courses if person.email)
        found: dict[str, list[Person]] = {}
        for person in self._courses:
            others = by_email[person.email] if person.email else []
            ids = {other.id for other in others} - {""}
            inline = ID_AFTER_NAME.search(person.name)
            who = person.id or (inline[1] if inline else min(ids) if len(ids) == 1 else "")
            if who := who or ("" if _is_an_office(others) else person.email):
                found.setdefault(who, []).append(person)
        return found

    def _new_code(self, people: list[Person], is_name_shared: bool) -> str:
        known, first = self._load.term.professors, people[0]
        if code := next((person.id for person in people if person.id), ""):
            return code
        # The part before the @ tells namesakes apart. It is in the code only, which is not published.
        marked = [f"{person.name} ({person.email.partition('@')[0]})" for person in people]
        if code := next((each for each in (first.email, *marked) if each in known), ""):
            return code
        if not first.name or (is_name_shared and first.email):
            return marked[0] if first.name else first.email
        listed = (self._by_name.get(normalized(person.name)) for person in people)
        return next(filter(None, listed), first.name)

    def _stored_code(self, person: Person, code: str) -> str:
        """The code under which the person already teaches one of their courses, or else `code`."""
        courses = self._courses[person]
        before = self._by_name.get(normalized(person.name), person.name)
        is_by_name = normalized(before) == normalized(person.name)
        if (
            before == code
            or not is_by_name
            or not any((before, course) in self._taught for course in courses)
        ):
            # The spelling that gave the code may have left the export.
            alike = (self._unaccented.get((fold(code), course)) for course in courses)
            return (
                code if person.id or code in self._load.stored.professors else next(filter(None, alike), code)
            )
        if not person.id:
            self._load.findings.warn(_KEPT, before)
        return before


def _is_an_office(people: list[Person]) -> bool:
    """Whether those who give one address are several people, as with a department's."""
    words = {frozenset(map(fold, re.findall(r"\w{2,}", person.name))) for person in people if person.name}
    return len(words) > 2 and not frozenset.intersection(*words)
