"""The nightly job's decisions: where to start from, whether there is work, and whether to publish."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ttdb.model.changes import compare_versions
from ttdb.model.plurals import counted
from ttdb.model.schedule import Version, VersionInfo
from ttdb.services.context import MERGED, settings_as_text, starting_version
from ttdb.settings import NightlyTerm, SolverSettings


class Disruption(NamedTuple):
    # With a new time, room or dates, added or dropped.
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
    """The settings, less those that follow the machine (workers) or the parent (template's version)."""
    return {
        name: text
        for name, text in settings.items()
        if name not in ("solve.workers", "template.version", MERGED)
    }


def disruption(published: Version, draft: Version) -> Disruption:
    wanted = draft.term.requests.keys() | draft.term.enrollments.keys()
    own_choices = {
        request
        for request, sections in draft.term.enrollments.items()
        if published.term.enrollments.get(request) != sections == draft.schedule.enrollments.get(request)
    }
    unseated = {
        request.student
        for request, sections in published.schedule.enrollments.items()
        if request in wanted
        and request not in own_choices
        and not draft.term.students[request.student].anonymous
        and not set(sections) <= set(draft.schedule.enrollments.get(request, ()))
    }
    return Disruption(len(compare_versions(published, draft).meetings), len(unseated))


def reason_to_hold(
    entry: NightlyTerm, draft: VersionInfo, changes: Disruption | None, was_published: bool
) -> str:
    """Why a person must look at the draft before it is published. Empty if nobody need."""
    if not draft.meetings:
        return "it has no classes"
    if was_published:
        return "it was published before, and then rolled back"
    if changes and changes.total > (entry.max_changes or 0):
        return f"max_changes is {entry.max_changes:,}"
    return ""
