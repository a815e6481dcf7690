"""Lists, describes and compares the stored versions of a term."""

from collections import Counter
from dataclasses import dataclass

from ttdb.analysis.carry_over import TemplateReport, template_report
from ttdb.db import Database
from ttdb.model.changes import Changes, compare_versions, occurrence_changes_json
from ttdb.model.conflicts import Conflict
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Schedule, Score, VersionInfo, loaded_schedule, place_json
from ttdb.model.times import Time
from ttdb.scoring.cohorts import CohortClash, cohort_clashes
from ttdb.scoring.timetable import Timetable
from ttdb.services.context import VersionContext, check_term, context_of, read_version


@dataclass(frozen=True, slots=True)
class VersionReport:
    info: VersionInfo
    # With the reason for each.
    unplaced: dict[MeetingKey, str]
    to_be_arranged: int
    broken_rules: list[str]
    # How many requests for each course are not met, and why, the most first.
    unmet: dict[str, Counter[str]]
    # None if the term has no cohorts.
    cohort_clashes: list[CohortClash] | None
    # A sentence for each department that is over a policy. None if the term has no policies.
    broken_policies: list[str] | None
    template: TemplateReport | None
    # How many meetings have a new time, and how many only a new room, since the parent version or the load.
    moved: tuple[int, int] | None
    tolerated: list[Conflict]


@dataclass(frozen=True, slots=True)
class Difference:
    before: VersionInfo
    after: VersionInfo
    changes: Changes


def versions(db: Database, term: str) -> list[VersionInfo]:
    check_term(db, term)
    return db.versions(term)


def show(db: Database, term: str, number: int | None = None) -> VersionReport:
    version = read_version(db, term, number)
    return describe(version.info, context_of(db, version), version.schedule, version.score)


def diff(db: Database, term: str, first: int, second: int) -> Difference:
    before, after = read_version(db, term, first), read_version(db, term, second)
    return Difference(before.info, after.info, compare_versions(before, after))


def describe(info: VersionInfo, context: VersionContext, schedule: Schedule, score: Score) -> VersionReport:
    instance = context.instance
    before = instance.previous if info.provenance.parent else loaded_schedule(instance.term)
    # A class that awaited its room had a time all the same.
    given = {} if info.provenance.parent else {key: m.time for key, m in instance.term.meetings.items()}
    is_made = info.provenance.origin != "imported"
    unmet: dict[str, Counter[str]] = {}
    for request, reason in score.unmet.items():
        unmet.setdefault(request.course, Counter())[reason] += 1
    clashes = (
        cohort_clashes(instance, Timetable(instance, schedule).slots) if instance.term.curricula else None
    )
    over = [violation.detail for violation in score.violations if violation.kind == "policies"]
    return VersionReport(
        info,
        unplaced=dict(sorted(score.unplaced.items())),
        to_be_arranged=len(instance.term.meetings) - score.meetings,
        broken_rules=[violation.detail for violation in score.violations if violation.level == "hard"],
        unmet=dict(sorted(unmet.items(), key=lambda item: (-item[1].total(), item[0]))),
        cohort_clashes=clashes,
        broken_policies=over if instance.term.policies else None,
        template=template_report(instance, schedule),
        moved=_count_moved(before, given, schedule) if is_made and before and before.placements else None,
        tolerated=sorted(score.tolerated, key=lambda conflict: conflict.accepted),
    )


def summary_json(info: VersionInfo) -> dict[str, object]:
    return {
        "version": info.number,
        "created_at": info.created_at.isoformat(timespec="seconds"),
        "origin": info.provenance.origin,
        "parent": info.provenance.parent,
        "is_published": info.is_published,
        "meetings": info.meetings,
        "placed": info.placed,
        "requests": info.requests,
        "requests_met": info.requests_met,
        "hard": info.hard,
        "tolerated": info.tolerated,
        "accepted": info.accepted,
        "cost": info.cost,
    }


def version_json(report: VersionReport) -> dict[str, object]:
    info, made = report.info, report.info.provenance
    return {
        "term": info.term,
        **summary_json(info),
        "breakdown": info.breakdown,
        "seconds": made.seconds,
        "first_valid_seconds": made.first_valid_seconds,
        "moves": made.moves,
        "template": report.template and {"term": made.template, **report.template._asdict()},
        "cohort_clashes": [
            {
                "cohort": each.cohort,
                "courses": list(each.courses),
                "required": each.is_required,
                "students": each.students,
            }
            for each in report.cohort_clashes or ()
        ],
        "broken_policies": report.broken_policies or [],
        "unplaced": [key._asdict() | {"reason": reason} for key, reason in report.unplaced.items()],
        "tolerated_conflicts": tolerated_json(report.tolerated),
    }


def tolerated_json(conflicts: list[Conflict]) -> list[dict[str, object]]:
    return [{"rule": each.kind, "detail": each.detail, "accepted": each.accepted} for each in conflicts]


def difference_json(difference: Difference) -> dict[str, object]:
    changes = difference.changes
    return {
        "term": difference.after.term,
        "before": summary_json(difference.before) | {"breakdown": difference.before.breakdown},
        "after": summary_json(difference.after) | {"breakdown": difference.after.breakdown},
        "changes": [
            key._asdict()
            | {"change": kind, "before": old and place_json(*old), "after": new and place_json(*new)}
            for key, (kind, old, new) in changes.meetings.items()
        ],
        "dates": occurrence_changes_json(changes.dates),
        "professors": sorted(changes.professors),
        "students": sorted(changes.students),
    }


def _count_moved(before: Schedule, given: dict[MeetingKey, Time | None], after: Schedule) -> tuple[int, int]:
    moved = [
        (old, new)
        for key, new in after.placements.items()
        if (old := before.placements.get(key) or new._replace(time=given.get(key) or new.time)) != new
    ]
    new_times = sum(old.time != new.time for old, new in moved)
    return new_times, len(moved) - new_times
