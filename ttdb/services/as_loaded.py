"""The versions that no search makes: the source with ttdb's own changes, and the source alone."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ttdb.db import Database
from ttdb.model.departures import Causes, mirror
from ttdb.model.keys import SectionKey
from ttdb.model.schedule import Provenance, Schedule, Score, VersionInfo, loaded_schedule
from ttdb.model.term import Enrollments, Term
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.services.context import MIRRORED, new_context
from ttdb.services.dates.carry import carry_dates
from ttdb.settings import SolverSettings


class Unsaved(NamedTuple):
    """A version that is scored, and ready to be stored."""

    instance: Instance
    schedule: Schedule
    score: Score
    provenance: Provenance
    causes: Causes
    # What became of the changes to single dates.
    notes: Sequence[str] = ()

    def with_dates(self, db: Database, *, find_rooms: bool = False) -> "Unsaved":
        schedule, notes, _ = carry_dates(db, self.instance, self.schedule, find_rooms=find_rooms)
        return self._replace(schedule=schedule, notes=notes)

    def store(self, db: Database) -> VersionInfo:
        return db.write_version(
            self.instance.term, self.schedule, self.score, self.provenance, (), self.causes
        )


def as_given(db: Database, term: Term, schedules: list[Schedule], settings: SolverSettings) -> list[Unsaved]:
    if not schedules:
        return []
    context = new_context(db, term, settings)
    instance, provenance = context.instance, context.provenance("imported")
    return [
        Unsaved(instance, each, score(instance, each), provenance, {}).with_dates(db) for each in schedules
    ]


def with_own_changes(db: Database, term: Term, parent: int, settings: SolverSettings) -> Unsaved:
    """The term's loaded schedule, merged with what ttdb had changed in that version."""
    context = new_context(db, term, settings, parent=parent)
    instance, merged = context.instance, context.merge
    assert merged is not None
    whole = {
        key: place
        for key, place in merged.schedule.placements.items()
        if key in instance.event_of and (place.room or key not in instance.event_of[key].seated)
    }
    placements = loaded_schedule(term).placements | whole
    schedule = replace(merged.schedule, placements=placements, enrollments=_seats(instance, merged.schedule))
    return Unsaved(
        instance, schedule, score(instance, schedule), context.provenance("imported"), merged.causes
    ).with_dates(db)


def mirrored(db: Database, term: Term, parent: int | None, settings: SolverSettings) -> Unsaved:
    """The source's schedule, whatever its conflicts. Of the parent it keeps what the source cannot say."""
    context = new_context(db, term, settings, parent=parent)
    instance, schedule = context.instance, mirror(term)
    if context.merge:
        seats = term.enrollments or _seats(instance, context.merge.schedule)
        schedule = replace(context.merge.schedule, placements=schedule.placements, enrollments=dict(seats))
    scored = score(instance, schedule)
    scored.hard = 0
    scored.violations = [
        each._replace(level="tolerated") if each.level == "hard" else each for each in scored.violations
    ]
    provenance = context.provenance("imported")
    provenance.settings[MIRRORED] = "true"
    return Unsaved(instance, schedule, scored, provenance, {}).with_dates(db, find_rooms=True)


def _seats(instance: Instance, earlier: Schedule) -> Enrollments:
    """The registrations, and those of the earlier seats that students may still have."""
    demand, seats = instance.demand, dict(instance.term.enrollments)
    taken = Counter(SectionKey(request.course, code) for request, codes in seats.items() for code in codes)
    for request, codes in sorted(earlier.enrollments.items()):
        if request in seats or request not in demand.requests or request in demand.ineligible:
            continue
        sections = [SectionKey(request.course, code) for code in codes]
        if demand.is_whole(request.course, codes) and all(taken[key] < demand.seats[key] for key in sections):
            seats[request] = codes
            taken.update(sections)
    return seats
