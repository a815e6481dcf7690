"""Proposals: changes that a department asks the office to make to its classes."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.times import Time

ProposalKind = Literal["place", "professor", "size", "section", "cancel"]
# Once accepted: `done` when the source shows it, and `lapsed` while the source lacks its class.
ProposalState = Literal["waiting", "declined", "withdrawn", "accepted", "replaced", "done", "lapsed"]
KIND_NAMES: dict[ProposalKind, str] = {
    "place": "time or room",
    "professor": "professor",
    "size": "size",
    "section": "new section",
    "cancel": "cancellation",
}


@dataclass(frozen=True, slots=True)
class Amendment:
    """What a proposal would change. It is stored as JSON, so no field may be renamed."""

    kind: ProposalKind
    # Only a place is the meeting's own, and the rest is its section's. A new section is modelled on it.
    meeting: MeetingKey
    class_id: str = ""
    time: Time | None = None
    room: RoomKey | None = None
    # Codes, or the name of someone who is new to the term.
    professors: tuple[str, ...] = ()
    limit: int | None = None
    # The code of a new section.
    section: str = ""

    @property
    def subject(self) -> MeetingKey:
        """The meeting that is changed, or made."""
        return MeetingKey(self.meeting.course, self.section, 1) if self.section else self.meeting

    @property
    def name(self) -> str:
        return str(self.subject if self.kind == "place" else self.subject.section_key)


@dataclass(frozen=True, slots=True)
class Proposal:
    # From 1, within its term.
    number: int
    department: str
    author: str
    made_at: datetime
    amendment: Amendment
    # What the class has and would have, in words.
    was: str
    wanted: str
    note: str = ""
    # What its author was told that it would break.
    breaks: tuple[str, ...] = ()
    state: ProposalState = "waiting"
    decided_by: str = ""
    decided_at: datetime | None = None
    answer: str = ""
    # The draft that an accepted place joined.
    draft: str = ""

    @property
    def reason(self) -> str:
        """What the change list says of it."""
        return f"proposal {self.number}, by {self.author}" + (f": {self.note}" if self.note else "")
