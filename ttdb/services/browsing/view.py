"""One version of a term, held in memory with whatever has been worked out from it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import UTC, datetime
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from ttdb.db import Database
from ttdb.model.conflicts import Conflict
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey, SectionKey
from ttdb.model.schedule import Provenance, Schedule, Score, Version, VersionInfo
from ttdb.services.context import check_term, find_version
from ttdb.services.memo import Memo
from ttdb.settings import SiteSettings
from ttdb.site.edition import Edition, natural
from ttdb.site.listings import Listings
from ttdb.site.names import LinkKeys

T = TypeVar("T")
P = ParamSpec("P")

_LONGEST_NAME = 80


class TermView:
    """A version never changes, and so neither does this. A term with no schedule is shown as version 0."""

    def __init__(self, db: Database, version: Version) -> None:
        self.db, self.version, self.term, self.score = db, version, version.term, version.score
        self.number, self.placements = version.info.number, version.schedule.placements
        self.answers = Memo[Any](64)

    @cached_property
    def listings(self) -> Listings:
        site = SiteSettings(professor_pages=False)
        return Listings(Edition(self.version, None, datetime.now(UTC), 0, site, LinkKeys(b"", {})))

    @cached_property
    def meetings(self) -> list[MeetingKey]:
        return sorted(self.term.meetings, key=lambda key: (natural(key.course), natural(key.section), key))

    @cached_property
    def of_section(self) -> dict[SectionKey, list[MeetingKey]]:
        return grouped((key.section_key, key) for key in self.meetings)

    @cached_property
    def in_room(self) -> dict[RoomKey, list[MeetingKey]]:
        return grouped((room, key) for key, (_, room) in self.placements.items() if room)

    @cached_property
    def of_professor(self) -> dict[str, list[MeetingKey]]:
        return grouped((code, key) for key in self.meetings for code in self.term.meetings[key].professors)

    @cached_property
    def seats(self) -> dict[str, list[SectionKey]]:
        """Each student's sections."""
        taken = self.version.schedule.enrollments.items()
        return grouped((who, SectionKey(course, code)) for (who, course), codes in taken for code in codes)

    @cached_property
    def rosters(self) -> dict[SectionKey, list[str]]:
        return grouped((key, student) for student, keys in self.seats.items() for key in keys)

    @cached_property
    def class_names(self) -> dict[str, SectionKey]:
        return {str(key): key.section_key for key in self.meetings} | {str(k): k for k in self.term.sections}

    @cached_property
    def conflicts(self) -> list[Conflict]:
        return self.score.broken_rules

    def classes_in(self, text: str) -> list[SectionKey]:
        """The classes that a sentence names. A stored conflict has only its sentence."""
        starts = [0, *(found.end() for found in re.finditer(" ", text))]
        ends = [found.start() for found in re.finditer(r"[ :,;']|\.?$", text)]
        names = (
            text[start:end]
            for slash in re.finditer("/", text)
            for start in starts
            if 0 <= slash.start() - start < _LONGEST_NAME
            for end in ends
            if 0 < end - slash.start() < _LONGEST_NAME
        )
        return list(dict.fromkeys(self.class_names[name] for name in names if name in self.class_names))

    def professor_names(self, codes: Iterable[str]) -> str:
        return "; ".join(self.term.professors[code].name or code for code in codes)


_VIEWS = Memo[TermView](3)


def view_of(db: Database, term: str, number: int | None = None) -> TermView:
    """The view of a version, by default the latest. One that was used lately is not read again."""
    check_term(db, term)
    if number is None and not db.versions(term):
        return _VIEWS.get((db, term, db.fingerprint(term)), lambda: TermView(db, _unscheduled(db, term)))
    # A term that was deleted and made again has other dates.
    info = find_version(db, term, number)
    key = db, term, info.number, info.created_at
    return _VIEWS.get(key, lambda: TermView(db, replace(db.read_version(term, info.number), trace=[])))


def remembered(answer: Callable[Concatenate[TermView, P], T]) -> Callable[Concatenate[TermView, P], T]:
    """Keeps a function's answers with the view that it is given. Callers must not change them."""

    @wraps(answer)
    def recall(view: TermView, /, *arguments: P.args, **options: P.kwargs) -> T:
        key = answer, arguments, tuple(options.items())
        found: T = view.answers.get(key, lambda: answer(view, *arguments, **options))
        return found

    return recall


def _unscheduled(db: Database, code: str) -> Version:
    info = VersionInfo(
        code, 0, datetime.now(UTC), Provenance("imported"), "", "", 0, 0, 0, 0, 0, 0, {}, False
    )
    return Version(info, db.read_term(code), Schedule(), Score(), [])
