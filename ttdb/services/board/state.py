"""A draft's schedule as the board reads it, without waiting for anyone who is editing."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ttdb.model.conflicts import Conflict
from ttdb.model.date_changes import DateChanges
from ttdb.model.drafts import Draft
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement
from ttdb.model.term import Pin
from ttdb.problem.events import Event
from ttdb.services.drafts.open_versions import OpenVersion, OpenVersions
from ttdb.services.memo import Memo
from ttdb.services.names import find_meeting

_STATES_HELD = 32


class BoardSubject(NamedTuple):
    """The schedule that the board is asked about: a draft's, or else a version's, by default the latest."""

    term: str
    draft: str = ""
    version: int | None = None


@dataclass(frozen=True, slots=True)
class BoardState:
    """A version with some edits, copied so that it can be read while the version shows others."""

    placements: dict[MeetingKey, Placement]
    pins: dict[MeetingKey, Pin]
    date_changes: DateChanges
    # The hard rules that each event breaks, if it breaks any.
    conflicts: dict[Event, list[Conflict]]
    edited: set[MeetingKey]

    def placement(self, event: Event) -> Placement | None:
        return event.placement_in(self.placements)


class _Index:
    """What the board works out once for a version."""

    def __init__(self, version: OpenVersion) -> None:
        events, info = version.instance.events, version.base.version.info
        of_section = grouped((key.section_key, key) for key in version.term.meetings)
        # As `meeting_name` gives them.
        self.names = {
            key: f"{section} meeting {key.meeting}" if keys[1:] else str(section)
            for section, keys in of_section.items()
            for key in keys
        }
        self.keys = {name: key for key, name in self.names.items()}
        # By the last edit that each has.
        self.states = Memo[BoardState](_STATES_HELD)
        version.show([])
        has_any = info.hard or info.tolerated or version.term.bookings or version.instance.fixed_uses
        found = ((event, version.opened.standing_conflicts(event)) for event in events if has_any)
        self.conflicts = {event: conflicts for event, conflicts in found if conflicts}


_INDEXES = WeakKeyDictionary[OpenVersion, _Index]()


class Board:
    """A subject, opened for one request."""

    def __init__(self, versions: OpenVersions, subject: BoardSubject) -> None:
        self.db = versions.db
        self.draft: Draft | None = self.db.drafts.read(*subject[:2]) if subject.draft else None
        self.version = version = versions.get(
            subject.term, self.draft.base if self.draft else subject.version
        )
        self.term, self.instance = version.term, version.instance
        self._edits = self.draft.edits if self.draft else []
        if version not in _INDEXES:
            with version.lock:
                _INDEXES[version] = _INDEXES.get(version) or _Index(version)
        self._index = _INDEXES[version]
        last = self._edits[-1] if self._edits else None
        self.state = self._index.states.get(last, self._new_state)

    @contextmanager
    def asking(self) -> Iterator[OpenVersion]:
        """The version with the draft's edits made, for this thread alone."""
        with self.version.lock:
            self.version.show(self._edits)
            yield self.version

    def name(self, event: Event) -> str:
        return self._index.names[event.meetings[0]]

    def find(self, name: str) -> MeetingKey:
        """The meeting of that name. A section that has several stands for its first."""
        keys = self._index.keys
        return keys.get(name) or keys.get(f"{name} meeting 1") or find_meeting(self.term, name)

    def is_pinned(self, event: Event) -> bool:
        return any(key in self.state.pins or self.term.meetings[key].pin for key in event.meetings)

    def _new_state(self) -> BoardState:
        event_of = self.instance.event_of
        edits = [entry.edit for entry in self._edits]
        moved = {key for edit in edits for key, _ in edit.places}
        edited = moved | {key for e in edits for key in (*dict(e.pins), *(at.meeting for at, _ in e.dates))}
        with self.asking() as version:
            conflicts, forced = dict(self._index.conflicts), set(version.forced)
            # A move changes only the conflicts of its own class, and of those that it has left or joined.
            for event in (event_of[key] for key in moved | forced):
                had, has = self._index.conflicts.get(event, []), version.opened.standing_conflicts(event)
                parties = {event_of[key] for each in (*had, *has) for key in (*each.meetings, *each.others)}
                for party in parties:
                    conflicts[party] = [
                        each._replace(
                            accepted=each.accepted or not forced.isdisjoint(each.meetings + each.others)
                        )
                        for each in version.opened.standing_conflicts(party)
                    ]
            schedule = version.schedule
            return BoardState(
                dict(schedule.placements),
                dict(version.term.pins),
                schedule.date_changes,
                {event: found for event, found in conflicts.items() if found},
                edited,
            )
