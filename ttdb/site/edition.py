"""What is being published, and what its rooms, people and courses are called and where their pages are."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ttdb.model.changes import Changes, compare_versions
from ttdb.model.exam_changes import compare_exams
from ttdb.model.exams import ExamVersion
from ttdb.model.keys import RoomKey
from ttdb.model.schedule import Placement, Version
from ttdb.model.term import Term
from ttdb.settings import SiteSettings
from ttdb.site import wording
from ttdb.site.names import LinkKeys, slug


class Link(NamedTuple):
    text: str
    # From the term's public folder. Empty if there is no page.
    path: str = ""
    detail: str = ""


@dataclass(frozen=True)
class Edition:
    version: Version
    # The version that readers last saw, against which changes are marked.
    previous: Version | None
    published_at: datetime
    # How many publications of the term came before. Calendar programs take a higher one as newer.
    sequence: int
    site: SiteSettings
    keys: LinkKeys
    exams: ExamVersion | None = None
    previous_exams: ExamVersion | None = None

    @property
    def term(self) -> Term:
        return self.version.term

    @property
    def term_name(self) -> str:
        return self.term.name or self.term.code

    @property
    def dates_are_guessed(self) -> bool:
        # A competition's problem has weeks, and no dates at all.
        return self.term.dates_guessed or bool(self.term.competition)

    @property
    def term_dates(self) -> str:
        if self.dates_are_guessed:
            return wording.UNCONFIRMED
        return wording.date_range(self.term.start_date, self.term.end_date)

    @cached_property
    def zone(self) -> ZoneInfo | None:
        return ZoneInfo(self.term.timezone) if self.term.timezone else None

    @cached_property
    def published_on(self) -> str:
        return wording.long_date(self.published_at.astimezone(self.zone))

    @cached_property
    def changes(self) -> Changes:
        if self.previous is None:
            return Changes({}, frozenset(), frozenset())
        return compare_versions(self.previous, self.version)

    @cached_property
    def students_with_changes(self) -> frozenset[str]:
        """Those whose classes or exams differ from what they last saw."""
        if not (self.exams and self.previous_exams):
            return self.changes.students
        return self.changes.students | compare_exams(self.previous_exams, self.exams).students

    def building(self, code: str) -> Link:
        # Last version's room may be in a building that is gone.
        name = self.term.buildings[code].name if code in self.term.buildings else ""
        return Link(name or code, f"buildings/{slug(code)}.html", code if name else "")

    def room(self, key: RoomKey) -> Link:
        """A room's link: `Science Hall 204`, with the short form `SCI 204` as its detail."""
        path = f"rooms/{slug(*key)}.html"
        if key.building == key.room:
            if key.room.isdigit():
                return Link(f"Room {key.room}", path, f"Room {key.room}")
            return Link(self.building(key.building).text, path, key.room)
        name = f"{self.building(key.building).text} {key.room}"
        return Link(name.strip(), path, f"{key.building} {key.room}".strip())

    def professor(self, code: str) -> Link:
        professor = self.term.professors[code]
        # A code that is not the name may be a university id or a login.
        page = slug(code) if professor.name in ("", code) else self.keys.professor_page(code)
        path = f"professors/{page}.html" if self.site.professor_pages else ""
        return Link(professor.name or code, path, professor.department)

    def course(self, code: str) -> Link:
        return Link(code, f"courses/{slug(code)}.html", self.term.courses[code].title)

    def department(self, code: str) -> Link:
        name = self.term.departments[code].name or code
        return Link(name, f"departments/{slug(code)}.html", code if name != code else "")

    def cohort(self, code: str) -> Link:
        name = self.term.cohorts[code].name or code
        return Link(name, f"cohorts/{slug(code)}.html", code if name != code else "")

    def describe(self, placement: Placement) -> str:
        when = wording.weekly(placement.time, self.site.clock, self.term.week_start)
        if placement.time.weeks:
            when += f" ({wording.weeks(placement.time.weeks).lower()})"
        return f"{when}, {self.room(placement.room).text}" if placement.room else when


def natural(text: str) -> list[str | int]:
    """A sort key that puts room 9 before room 10, and ignores case."""
    parts = re.split(r"([0-9]{1,18})", text.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]
