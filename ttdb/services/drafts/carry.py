"""Carries a draft over to the term's latest version and data, and says what no longer applies."""

from dataclasses import replace

from ttdb.analysis.dates.dated_schedule import DatedSchedule
from ttdb.db import Database
from ttdb.model.access import Actor
from ttdb.model.drafts import Draft, DraftEdit, DraftEntry
from ttdb.model.errors import InputError
from ttdb.model.grouping import grouped
from ttdb.model.identity import match_classes
from ttdb.model.keys import MeetingKey
from ttdb.services.as_loaded import with_own_changes
from ttdb.services.base_version import BaseVersion, collector_paused
from ttdb.services.dates.plans import DatePlan
from ttdb.services.drafts.dates import date_edit
from ttdb.services.drafts.edit import conflict_text, why_not_pinned
from ttdb.services.drafts.log import next_entry
from ttdb.services.drafts.open_versions import OpenVersion, OpenVersions


@collector_paused()
def carry_over(
    versions: OpenVersions, term: str, name: str, actor: Actor, *, expected: int | None = None
) -> Draft:
    """Makes each edit again, under its own author's name. One that no longer applies is logged as lost."""
    db = versions.db
    draft = db.drafts.read(term, name)
    draft.check_number(expected)
    target = _up_to_date(versions, term)
    if target.base.number == draft.base:
        raise InputError(f"'{name}' is up to date already.")
    entries = [
        next_entry(draft, actor, "carry", f"Carried over from version {draft.base} to {target.base.number}")
    ]
    if draft.edits:
        carrier = _Carrier(db, versions.get(term, draft.base).base, target)
        with target.lock:
            target.show([])
            for old in draft.edits:
                entry = old._replace(number=entries[-1].number + 1)
                try:
                    entry = entry._replace(edit=carrier.carried(old.edit))
                    target.show([*target.edits, entry])
                except InputError as error:
                    entry = DraftEntry(*entry[:3], "lost", f"{old.text}. No longer applies: {error}.")
                entries.append(entry)
    return db.drafts.append(draft, entries, target.base.number)


def _up_to_date(versions: OpenVersions, term: str) -> OpenVersion:
    """The latest version. If the data has changed since, a new one that is merged with it as by a load."""
    db, latest = versions.db, versions.get(term)
    if not latest.base.is_stale:
        return latest
    with db.lock_term(term, "carrying over of a draft"):
        info = with_own_changes(db, db.read_term(term), latest.base.number, versions.settings).store(db)
    return versions.get(term, info.number)


class _Carrier:
    """Translates edits of one version into edits of a later one, or raises InputError with why it can't."""

    def __init__(self, db: Database, base: BaseVersion, target: OpenVersion) -> None:
        self._db, self._target = db, target
        self._keys = match_classes(base.term, target.term).meetings
        self._then, self._now = base.version.schedule, target.base.version.schedule

    def carried(self, edit: DraftEdit) -> DraftEdit:
        rooms = [room for _, (_, room) in (*edit.places, *edit.pins)] + [new.room for _, new in edit.dates]
        if gone := [room for room in rooms if room and room not in self._target.term.rooms]:
            raise InputError(f"there is no longer a room {gone[0]}")
        new = self._dates(edit) if edit.dates else self._pins(edit) if edit.pins else self._places(edit)
        if unseen := [each for each in new.accepted if each not in edit.accepted]:
            raise InputError(unseen[0])
        return new

    def _key(self, old: MeetingKey) -> MeetingKey:
        if old not in self._keys:
            raise InputError(f"{old} is no longer offered")
        if self._keys[old] not in self._target.instance.event_of:
            raise InputError(f"{old} is now to be arranged")
        return self._keys[old]

    def _places(self, edit: DraftEdit) -> DraftEdit:
        opened, last = self._target.opened, {self._key(key): place for key, place in edit.places}
        for old, place in edit.places:
            now = self._now.placements.get(self._key(old))
            # Whoever moved it meanwhile must not be overruled unseen.
            if now and now not in (self._then.placements.get(old), place):
                raise InputError(f"{self._key(old)} has since been moved to {now}")
        evaluation = opened.evaluate(last)
        places = {each.meetings[0]: each.after for each in evaluation.moves}
        forced, held = [*map(self._key, edit.forced)], opened.schedule.placements
        staying = [key for key in forced if key not in places and key in held]
        conflicts = [*evaluation.conflicts, *(c for key in staying for c in opened.conflicts(key, held[key]))]
        if not places and not conflicts:
            raise InputError("the schedule has that already")
        accepted = tuple(map(conflict_text, conflicts))
        return replace(
            edit, places=tuple(places.items()), forced=tuple(forced if conflicts else ()), accepted=accepted
        )

    def _pins(self, edit: DraftEdit) -> DraftEdit:
        pins = {self._key(key): pin for key, pin in edit.pins}
        for key, pin in pins.items():
            now = self._target.opened.schedule.placements.get(key)
            if any(part not in (None, held) for part, held in zip(pin, now or (None, None), strict=True)):
                raise InputError(f"{key} now meets {now}" if now else f"{key} is now unplaced")
        reasons = why_not_pinned(self._target, pins) if any(map(any, pins.values())) else []
        forced = tuple(map(self._key, edit.forced if reasons else ()))
        return DraftEdit(pins=tuple(pins.items()), forced=forced, accepted=tuple(reasons))

    def _dates(self, edit: DraftEdit) -> DraftEdit:
        events = self._target.instance.event_of
        changes = grouped(
            (events[self._key(key)], (day, new._replace(is_forced=False))) for (key, day), new in edit.dates
        )
        for at, new in edit.dates:
            now = self._now.date_changes.get(at._replace(meeting=self._key(at.meeting)))
            if now not in (self._then.date_changes.get(at), new):
                raise InputError("that date has since been changed")

        def plan(dated: DatedSchedule) -> DatePlan:
            for event, days in changes.items():
                if missing := [day for day, _ in days if day not in dated.weekly_dates(event)]:
                    raise InputError(f"{event} no longer meets on {missing[0]}")
            return {event: dict(days) for event, days in changes.items()}

        days = [day for at, new in edit.dates for day in (at.day, new.day) if day]
        if not (carried := date_edit(self._db, self._target, days, plan)).dates:
            raise InputError("the schedule has that already")
        return carried
