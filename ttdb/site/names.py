"""The names of published files and calendar events. Each depends only on its own codes, so it never moves."""

import hashlib
import hmac
import json
import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date
from functools import cache

from ttdb.model.keys import MeetingKey, SectionKey

_PLAIN = re.compile(r"[A-Z0-9]+( [A-Z0-9]+)*")
# Windows keeps the devices' names for itself, and web servers keep `index`.
_RESERVED = re.compile(r"CON|PRN|AUX|NUL|COM\d|LPT\d|INDEX")
_LONGEST = 40


@cache
def slug(*codes: str) -> str:
    """A file name that no other codes share, even where letter case is ignored.

    Codes of capitals, digits and spaces stay readable: `MATH-101`, `SCI_204`. Any others get a hash.
    """
    name = "_".join(code.replace(" ", "-") for code in codes)
    if len(name) <= _LONGEST and all(map(_PLAIN.fullmatch, codes)) and not _RESERVED.fullmatch(name):
        return name
    latin = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    readable = "-".join(re.findall(r"[A-Za-z0-9]+", latin))[:_LONGEST] or "page"
    return f"{readable}--{hashlib.sha256(json.dumps(codes).encode()).hexdigest()[:12]}"


@dataclass(frozen=True)
class LinkKeys:
    """The database's secret, and how often each student's link has been revoked."""

    secret: bytes
    generations: dict[str, int]
    # For a section that was renumbered, the key that its calendar events have always had.
    lasting_keys: dict[SectionKey, SectionKey] = field(default_factory=dict)

    def student_page(self, term: str, student: str) -> str:
        return self._sign("page", term, student, self.generations.get(student, 0))

    def earlier_student_pages(self, term: str, student: str) -> list[str]:
        return [self._sign("page", term, student, n) for n in range(self.generations.get(student, 0))]

    def professor_page(self, professor: str) -> str:
        """A professor's page name, signed because a plain hash of a short id is undone by trying all."""
        return self._sign("professor", professor)[:16]

    def event_uid(self, term: str, meeting: MeetingKey) -> str:
        section = self.lasting_keys.get(meeting.section_key, meeting.section_key)
        return self._sign("event", term, *section, meeting.meeting) + "@ttdb"

    def visit_uid(self, term: str, meeting: MeetingKey, day: date) -> str:
        """The UID of one date of a meeting, in the calendar of a room that doesn't have its series."""
        return self._sign("visit", term, *meeting, day.isoformat()) + "@ttdb"

    def booking_uid(self, term: str, code: str) -> str:
        return self._sign("booking", term, code) + "@ttdb"

    def exam_uid(self, term: str, code: str) -> str:
        return self._sign("exam", term, code) + "@ttdb"

    def _sign(self, *parts: str | int) -> str:
        return hmac.digest(self.secret, json.dumps(parts).encode(), "sha256").hex()[:32]
