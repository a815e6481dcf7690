"""The versions that a server holds in memory. One serves all the drafts that are based on it."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from ttdb.db import Database
from ttdb.model.bookings import Booking
from ttdb.model.date_changes import DateChange, DateChanges
from ttdb.model.drafts import Draft, DraftEntry
from ttdb.model.keys import MeetingKey
from ttdb.model.moves import Evaluation
from ttdb.model.schedule import Schedule
from ttdb.model.term import Pin
from ttdb.services.base_version import collector_paused, read_base_version
from ttdb.services.context import find_version
from ttdb.services.memo import Memo
from ttdb.services.open_term import OpenTerm
from ttdb.settings import SolverSettings

# A large university's version takes about 200 MB.
_MOST_HELD = 3


class _Applied(NamedTuple):
    entry: DraftEntry
    pins_before: dict[MeetingKey, Pin]


class OpenVersion:
    """A version with some draft's edits made to it. It turns to another draft by undoing and redoing."""

    @collector_paused()
    def __init__(self, db: Database, code: str, number: int, settings: SolverSettings) -> None:
        self.base = base = read_base_version(db, code, number)
        # Its pins are those of the draft that is shown.
        self.term = replace(base.term, pins=dict(base.term.pins))
        self.instance = base.context(db, settings, self.term).instance
        self.opened = OpenTerm(self.instance, base.version.schedule)
        self.lock = threading.Lock()
        # Held by whoever waits for the lock in order to edit.
        self._queue = threading.Lock()
        # What each edit did. An edit always follows the same ones, so it is evaluated only once.
        self.evaluations: dict[DraftEntry, Evaluation] = {}
        self._applied: list[_Applied] = []

    @property
    def edits(self) -> list[DraftEntry]:
        return [each.entry for each in self._applied]

    @property
    def date_edits(self) -> DateChanges:
        return {at: change for entry in self.edits for at, change in entry.edit.dates}

    @property
    def forced(self) -> list[MeetingKey]:
        return [key for entry in self.edits for key in entry.edit.forced]

    @property
    def schedule(self) -> Schedule:
        """With the edits. It is for reading, and only until another draft is shown."""
        changes = self.base.version.schedule.date_changes | self.date_edits
        held = {at: change for at, change in changes.items() if change != DateChange(at.day)}
        return replace(self.opened.schedule, date_changes=held)

    @contextmanager
    def held_for_an_edit(self) -> Iterator[None]:
        """Holds the lock, which a long question gives up for this."""
        with self._queue:
            self.lock.acquire()
        try:
            yield
        finally:
            self.lock.release()

    def give_way(self) -> None:
        """Lets an edit that waits for the lock go first, and then shows the same draft again."""
        if self._queue.locked():
            edits = self.edits
            self.lock.release()
            # The edit leaves the queue once it has the lock.
            with self._queue:
                pass
            self.lock.acquire()
            self.show(edits)

    def show(self, edits: Sequence[DraftEntry]) -> None:
        """Leaves just these edits made."""
        pairs = zip(self.edits, edits, strict=False)
        shared = next((n for n, (a, b) in enumerate(pairs) if a != b), min(len(edits), len(self._applied)))
        while len(self._applied) > shared:
            self.opened.undo()
            self.opened.set_pins(self._applied.pop().pins_before)
        for entry in edits[shared:]:
            if entry not in self.evaluations:
                self.evaluations[entry] = self.opened.evaluate(dict(entry.edit.places))
            self.opened.redo(self.evaluations[entry])
            self._applied.append(_Applied(entry, self.opened.set_pins(dict(entry.edit.pins))))


class _VersionKey(NamedTuple):
    term: str
    number: int
    # A term that was deleted and loaded again has the same numbers.
    created_at: datetime
    fingerprint: str
    # These have no revisions.
    bookings: tuple[tuple[str, Booking], ...]


class OpenVersions:
    """The versions that were used last. Each is read again once its term's data has changed."""

    def __init__(self, db: Database, settings: SolverSettings) -> None:
        self.db, self.settings = db, settings
        self._held = Memo[OpenVersion](_MOST_HELD)

    def get(self, term: str, number: int | None = None) -> OpenVersion:
        """The version, by default the latest. Hold its lock to use it."""
        db, info = self.db, find_version(self.db, term, number)
        bookings = tuple(db.read_bookings(term).items())
        key = _VersionKey(term, info.number, info.created_at, db.fingerprint(term), bookings)
        return self._held.get(key, lambda: OpenVersion(db, term, info.number, self.settings))

    @contextmanager
    def editing(
        self, term: str, name: str, expected: int | None = None
    ) -> Iterator[tuple[Draft, OpenVersion]]:
        """The draft, and its base with its edits made, for this thread alone."""
        draft = self.db.drafts.read(term, name)
        while True:
            version = self.get(term, draft.base)
            with version.held_for_an_edit():
                draft = self.db.drafts.read(term, name)
                draft.check_number(expected)
                # It may have been saved while this waited.
                if draft.base == version.base.number:
                    version.show(draft.edits)
                    yield draft, version
                    return
