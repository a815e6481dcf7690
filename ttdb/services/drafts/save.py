"""Saves a draft as a version."""

from dataclasses import replace
from typing import NamedTuple

from ttdb.analysis.accepting import with_acceptances
from ttdb.db import Database
from ttdb.model.access import Actor
from ttdb.model.departures import Cause, causes_after_edit
from ttdb.model.drafts import Draft
from ttdb.model.errors import InputError
from ttdb.model.plurals import counted
from ttdb.model.schedule import Origin, Schedule, VersionInfo
from ttdb.services.base_version import BaseVersion, collector_paused
from ttdb.services.context import find_version
from ttdb.services.dates.carry import carry_dates
from ttdb.services.drafts.log import next_entry
from ttdb.services.drafts.open_versions import OpenVersions


class Saved(NamedTuple):
    draft: Draft
    version: VersionInfo
    # What became of changes to single dates.
    notes: list[str]


def why_behind(db: Database, base: BaseVersion) -> str:
    """Why a draft of this version must be carried over before it is saved. Empty if it need not."""
    latest = find_version(db, base.today.code)
    if latest.number != base.number:
        how = {"imported": "loaded", "solved": "solved", "edited": "saved"}[latest.provenance.origin]
        return f"Version {latest.number} has been {how} since version {base.number}."
    return f"The term's data has changed since version {base.number}." if base.is_stale else ""


@collector_paused()
def save_draft(
    versions: OpenVersions, term: str, name: str, actor: Actor, *, expected: int | None = None
) -> Saved:
    """Stores the draft's schedule and pins. The draft goes on from the new version, and keeps its log."""
    db = versions.db
    with db.lock_term(term, "saving of a draft"):
        fingerprint = db.fingerprint(term)
        with versions.editing(term, name, expected) as (draft, version):
            base, forced, dates = version.base, version.forced, version.date_edits
            data, edited = replace(version.term, pins=dict(version.term.pins)), version.opened.schedule
            schedule = Schedule(dict(edited.placements), dict(edited.enrollments))
        if not draft.edits:
            raise InputError(f"'{name}' has nothing to save.")
        if behind := why_behind(db, base):
            raise InputError(f"Nothing was saved. {behind} Carry the draft over, and then save it.")

        context, stored = base.context(db, versions.settings, data), base.version.schedule
        # A meeting that had only its pin for a time is to be arranged again.
        schedule.placements = {k: p for k, p in schedule.placements.items() if k in context.instance.event_of}
        instance = with_acceptances(context.instance, stored, schedule, forced)
        scored = base.score(instance, schedule)
        if broken := base.newly_broken(scored):
            raise InputError(f"Nothing was saved, because {broken[0]}. Move it, or accept its conflicts.")
        schedule, notes, _ = carry_dates(db, instance, schedule, base=base.number, edits=dates)

        causes = causes_after_edit(db.read_causes(term, base.number), stored.placements, schedule.placements)
        reasons = {key: entry.edit.reason for entry in draft.edits for key, _ in entry.edit.places}
        for event in (instance.event_of[key] for key in reasons if reasons[key] and key in instance.event_of):
            causes |= dict.fromkeys(event.meetings, Cause("hand", reasons[event.meetings[0]]))
        # A schedule that was only loaded stays so, or the nightly job would take it for one that was solved.
        is_as_loaded = base.version.info.provenance.origin == "imported" and not reasons
        origin: Origin = "imported" if is_as_loaded else "edited"
        with db.transaction():
            if (instance.term.pins, instance.term.acceptances) != (base.today.pins, base.today.acceptances):
                db.write_pins(instance.term, fingerprint)
            info = db.write_version(
                instance.term, schedule, scored, base.provenance(context, origin), (), causes
            )
            text = f"Saved {counted(len(draft.edits), 'edit')} as version {info.number}"
            return Saved(
                db.drafts.append(draft, [next_entry(draft, actor, "save", text)], info.number), info, notes
            )
