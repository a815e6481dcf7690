"""Drafts: a base version, and a log of what people have done to it since."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from ttdb.model.date_changes import DateChange, OccurrenceKey
from ttdb.model.errors import BusyError
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement
from ttdb.model.term import Pin

# `save` and `carry` give the draft a new base. `lost` is an edit that could not be carried over to it.
EntryKind = Literal["edit", "undo", "redo", "save", "carry", "lost"]


class DraftChangedError(BusyError):
    """The draft has entries that whoever asks has not seen."""


@dataclass(frozen=True, slots=True)
class DraftEdit:
    """Changes that are made and undone together. It is stored as JSON, so no field may be renamed."""

    # An event's first meeting stands for it.
    places: tuple[tuple[MeetingKey, Placement], ...] = ()
    # An empty pin takes one away.
    pins: tuple[tuple[MeetingKey, Pin], ...] = ()
    dates: tuple[tuple[OccurrenceKey, DateChange], ...] = ()
    # The classes whose conflicts were accepted, and those conflicts in words.
    forced: tuple[MeetingKey, ...] = ()
    accepted: tuple[str, ...] = ()
    # For the change list.
    reason: str = ""


class DraftEntry(NamedTuple):
    """A row of a draft's log. Rows are numbered from 1, and never changed."""

    number: int
    author: str
    made_at: datetime
    kind: EntryKind
    # What was done, in words. It never names a student.
    text: str
    edit: DraftEdit = DraftEdit()


@dataclass(frozen=True, slots=True)
class Draft:
    term: str
    name: str
    # The version that its edits are made to.
    base: int
    author: str
    created_at: datetime
    log: tuple[DraftEntry, ...] = ()

    @property
    def number(self) -> int:
        """What a change must state, to show that its author has seen all before it."""
        return len(self.log)

    @property
    def edits(self) -> list[DraftEntry]:
        """The edits that are in force and not yet saved, oldest first."""
        return self._stacks()[0]

    @property
    def undone(self) -> list[DraftEntry]:
        """The edits that can be redone, with the next one last."""
        return self._stacks()[1]

    @property
    def lost(self) -> list[DraftEntry]:
        """What no longer applied when the draft was last carried over, unless it was saved since."""
        start = max((each.number for each in self.log if each.kind in ("save", "carry")), default=0)
        return [each for each in self.log[start:] if each.kind == "lost"]

    def check_number(self, expected: int | None) -> None:
        if expected is not None and expected != self.number:
            news = "".join(f"\n{each.author}: {each.text}" for each in self.log[max(0, expected) :][-3:])
            raise DraftChangedError(f"Nothing was done, because '{self.name}' has changed meanwhile.{news}")

    def _stacks(self) -> tuple[list[DraftEntry], list[DraftEntry]]:
        done: list[DraftEntry] = []
        undone: list[DraftEntry] = []
        for entry in self.log:
            if entry.kind == "edit":
                done.append(entry)
                undone = []
            elif entry.kind == "undo":
                undone.append(done.pop())
            elif entry.kind == "redo":
                done.append(undone.pop())
            elif entry.kind != "lost":
                done, undone = [], []
        return done, undone
