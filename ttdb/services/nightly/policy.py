"""The nightly job's decisions: where to start from, whether there is work, and whether to publish."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ttdb.db import Database
from ttdb.model.conflicts import Conflict
from ttdb.model.date_changes import DateChange
from ttdb.model.departures import departs, mirror
from ttdb.model.identity import match_classes
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.plurals import counted
from ttdb.model.schedule import Version, VersionInfo
from ttdb.model.term import Term
from ttdb.problem.merge import merge, source_changes
from ttdb.scoring.cost import score
from ttdb.services.context import MERGED, MIRRORED, context_of, settings_as_text, starting_version
from ttdb.settings import NightlyTerm, SolverSettings

# Tables that a load changes only if it is given them.
_STATED_TABLES = (
    *("holidays", "day_swaps", "distances", "campus_distances", "department_distances"),
    *("building_priorities", "patterns", "sections", "meetings", "requests", "enrollments"),
    *("preferences", "rules", "curricula", "policies"),
)


class Disruption(NamedTuple):
    """What ttdb has changed since the published version. What the source changed is no part of it."""

    # With a new time or room, or newly placed or unplaced.
    meetings: int
    # Who lose their section of a course that they still ask for.
    students: int

    @property
    def total(self) -> int:
        return self.meetings + self.students

    def __str__(self) -> str:
        parts = f" ({counted(self.meetings, 'meeting')}, {counted(self.students, 'student')})"
        return counted(self.total, "change") + (parts if self.total else "")


def is_complete(info: VersionInfo) -> bool:
    return info.placed == info.meetings and not info.hard


def up_to_date_version(
    versions: Sequence[VersionInfo],
    fingerprint: str,
    settings: SolverSettings,
    cut_short: Collection[int | None],
) -> VersionInfo | None:
    """The starting version, or else a repair of it, that is complete for today's data and settings."""
    start = starting_version(versions)
    if start is None:
        return None
    repairs = [
        info
        for info in reversed(versions)
        if info.provenance.origin == "solved" and info.provenance.parent == start.number
    ]
    wanted = _comparable(settings_as_text(settings))
    for info in (start, *repairs):
        made = info.provenance
        is_current = info.fingerprint == fingerprint and _comparable(made.settings) == wanted
        is_searched = made.origin != "imported" and (info.is_published or info.number not in cut_short)
        if is_current and is_searched and is_complete(info):
            return info
    return None


def _comparable(settings: dict[str, str]) -> dict[str, str]:
    """The settings, less those that follow the machine or the parent. One not recorded has its default."""
    return {
        name: text
        for name, text in (settings_as_text(SolverSettings()) | settings).items()
        if name not in ("solve.workers", "template.version", MERGED)
    }


def is_up_to_date_mirror(db: Database, latest: VersionInfo, term: Term) -> bool:
    return (
        MIRRORED in latest.provenance.settings
        and latest.fingerprint == db.fingerprint(term.code)
        and db.read_schedule(term.code, latest.number).placements == mirror(term).placements
    )


def disruption(db: Database, published: Version, draft: Version) -> Disruption:
    then, now, placements = published.term, draft.term, draft.schedule.placements
    merged = merge(then, published.schedule, db.read_causes(now.code, published.info.number), now)
    from_source = merged.added | merged.changed
    moved = {
        key
        for key, meeting in now.meetings.items()
        if placements.get(key) != merged.schedule.placements.get(key)
        and (key not in from_source or departs(meeting, placements.get(key)))
    }
    source = source_changes(then, now)
    touched = {*source.cancelled, *(key.section_key for key in source.changed)}
    excused = {
        request.student
        for request, sections in published.schedule.enrollments.items()
        if touched and any(SectionKey(request.course, code) in touched for code in sections)
    }
    wanted = now.requests.keys() | now.enrollments.keys()
    unseated = {
        request.student
        for request, sections in merged.schedule.enrollments.items()
        if request in wanted
        and not now.students[request.student].anonymous
        and not set(sections) <= set(draft.schedule.enrollments.get(request, ()))
    }
    # A date that is put in another room, because its own is closed, counts once for its meeting.
    relocated = {
        at.meeting
        for at, change in draft.schedule.date_changes.items()
        if change.relocated_to != merged.schedule.date_changes.get(at, DateChange(at.day)).relocated_to
    }
    return Disruption(len(moved | relocated), len(unseated - excused))


def new_conflicts(db: Database, published: Version | None, draft: Version) -> int:
    """How many of the draft's tolerated conflicts nobody has accepted, and the published version lacks."""
    known = {each.detail for each in published.score.violations} if published else set()
    count = sum(not each.accepted and each.detail not in known for each in draft.score.tolerated)
    if not (count and published):
        return count
    # A conflict is worded anew when a head count or a section's code changes.
    later = match_classes(published.term, draft.term).meetings
    old, new = (
        score(context_of(db, each).instance, each.schedule).broken_rules for each in (published, draft)
    )
    before = {_identity(each, later) for each in old}
    return sum(not each.accepted and _identity(each, {}) not in before for each in new)


def _identity(conflict: Conflict, later: dict[MeetingKey, MeetingKey]) -> Hashable:
    meetings = frozenset(later.get(key, key) for key in (*conflict.meetings, *conflict.others))
    return conflict.kind, conflict.rooms and frozenset(conflict.rooms), meetings or conflict.detail


def made_by_hand_from_other_data(
    db: Database, draft: Version, published: Version | None, supplied: Collection[str]
) -> str:
    """Which tables were loaded by hand for a version that was never published, as a clause. Empty if none.

    Such a version may be a what-if. Its data stays in the term, so later drafts have it too.
    """
    code = draft.term.code
    nightly = {run.version for run in db.runs(code)}
    versions = db.versions(code)
    last_night = max((info.number for info in versions if info.number in nightly), default=None)
    since = published.info.number if published else last_night
    by_hand = [
        info.number
        for info in versions
        if since
        and info.number > since
        and info.number not in nightly
        and info.provenance.origin != "imported"
    ]
    if not by_hand:
        return ""
    then, now = (published or db.read_version(code, since)).term, draft.term
    tables = [name for name in _STATED_TABLES if name not in supplied]
    differing = [name for name in tables if _loaded_rows(then, name) != _loaded_rows(now, name)]
    differing += [
        name for name in _stated(now) if name not in supplied and _stated(then)[name] != _stated(now)[name]
    ]
    if not differing:
        return ""
    return (
        f"version {by_hand[-1]} was made by hand, from {' and '.join(differing).replace('_', ' ')} that the "
        "nightly sources don't have. `ttdb term copy` makes a place for a what-if"
    )


def _loaded_rows(term: Term, table: str) -> object:
    rows = getattr(term, table)
    return [row for row in rows if not row.local] if isinstance(rows, list) else rows


def _stated(term: Term) -> dict[str, object]:
    """The tables that a load of classes adds to, as far as only a file of their own can say."""
    rooms = {key: room for key, room in term.rooms.items() if room.has_real_capacity and not room.local}
    return {
        "rooms": {key: replace(room, type="", type_inferred=False) for key, room in rooms.items()},
        "professors": {
            (code, each.max_classes) for code, each in term.professors.items() if each.max_classes
        },
        "courses": {
            (code, c.min_level, c.majors) for code, c in term.courses.items() if c.min_level or c.majors
        },
    }


def reason_to_hold(entry: NightlyTerm, draft: VersionInfo, changes: Disruption | None, conflicts: int) -> str:
    """Why the policy wants a person to look at the draft before it is published. Empty if it doesn't."""
    if not draft.meetings:
        return "it has no classes"
    if entry.publish == "always":
        return ""
    if conflicts:
        return f"it has {counted(conflicts, 'new conflict')} that nobody has accepted"
    if changes and changes.total > (entry.max_changes or 0):
        return f"max_changes is {entry.max_changes:,}"
    return ""
