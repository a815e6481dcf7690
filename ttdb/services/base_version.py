"""The stored version that a command starts from, and how an edit of it is stored."""

import gc
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from ttdb.db import Database, Publication
from ttdb.model.errors import InputError
from ttdb.model.schedule import Origin, Provenance, Schedule, Score, Version
from ttdb.model.term import Term
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.services.config import with_options
from ttdb.services.context import (
    MERGED,
    VersionContext,
    context_of,
    find_version,
    repair_command,
    starting_version,
)
from ttdb.settings import SolverSettings

# An edited version pays for leaving the places that its parent paid for leaving, and not for leaving its
# parent, so that the two costs compare. This setting holds the version with those places, if there is one.
_INITIAL_VERSION = "edit.anchor_version"


@dataclass(frozen=True, slots=True)
class BaseVersion:
    """A stored version, and how it stands to the term's data and other versions."""

    version: Version
    # The term's data now.
    today: Term
    # Something other than the pins and acceptances has changed since the version was made.
    is_stale: bool
    latest: int
    published: Publication | None
    # If the version is only what was loaded: an earlier one that was solved, edited or published.
    worked_on: int | None

    @property
    def number(self) -> int:
        return self.version.info.number

    @property
    def term(self) -> Term:
        """The data that the version's schedule fits."""
        return self.version.term if self.is_stale else self.today

    @property
    def staleness(self) -> str:
        return (
            f"The data of {self.today.code} has changed since version {self.number} was made. "
            f"{repair_command(self.today.code, self.number)} brings it up to date."
        )

    @property
    def reading_warnings(self) -> list[str]:
        if self.is_stale:
            return [f"{self.staleness} This answer is for the data as it was."]
        return self._reload_warnings if self.number == self.latest else []

    @property
    def editing_warnings(self) -> list[str]:
        if self.number == self.latest:
            return self._reload_warnings
        return [f"This started from version {self.number}, so it has nothing that later versions changed."]

    @property
    def _reload_warnings(self) -> list[str]:
        if self.worked_on is None:
            return []
        return [
            f"Version {self.number} is the schedule as it was loaded, not your version {self.worked_on}. "
            f"To go on from that, run {repair_command(self.today.code, self.worked_on)} first."
        ]

    @contextmanager
    def naming(self) -> Iterator[None]:
        """A context for looking up names, whose errors say if the name may be newer than the version."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{error} {self.staleness}" if self.is_stale else str(error)) from None

    def context(self, db: Database, settings: SolverSettings, term: Term | None = None) -> VersionContext:
        """What the version was judged against, with today's pins or those of `term`."""
        info, made = self.version.info, self.version.info.provenance
        stored = dict(made.settings)
        if _INITIAL_VERSION in stored:
            made = replace(made, parent=int(stored[_INITIAL_VERSION]) if stored[_INITIAL_VERSION] else None)
        # That a search kept every time doesn't bind a person.
        if stored:
            made = replace(made, settings=stored | {"solve.rooms_only": "false"})
        version = replace(self.version, info=replace(info, provenance=made), term=term or self.term)
        return context_of(db, version, with_options(settings, {"rooms_only": False}))

    def provenance(self, context: VersionContext, origin: Origin) -> Provenance:
        made = context.provenance(origin)
        initial = {_INITIAL_VERSION: "" if context.parent is None else str(context.parent)}
        return replace(made, parent=self.number, settings=made.settings | initial)

    def score(self, instance: Instance, schedule: Schedule) -> Score:
        """Scores an edit of the version. The source's conflicts stay tolerated, or stay hard."""
        return score(instance, schedule, tolerate=not self.version.info.hard)

    def newly_broken(self, score: Score) -> list[str]:
        """The hard conflicts that the version didn't have. One that was imported may have had some."""
        old, new = ([v for v in each.broken_rules if not v.accepted] for each in (self.version.score, score))
        known = {conflict.detail for conflict in old}
        grown = Counter(conflict.rule for conflict in new) - Counter(conflict.rule for conflict in old)
        # A booking or another term that came later is no fault of the edit, whose own classes were checked.
        del grown["room_taken"], grown["professor_taken"]
        return [
            conflict.detail for conflict in new if conflict.rule in grown and conflict.detail not in known
        ]


def read_base_version(db: Database, code: str, number: int | None) -> BaseVersion:
    version = db.read_version(code, find_version(db, code, number).number)
    today, is_stale = version.term, False
    if version.info.fingerprint != db.fingerprint(code):
        today = db.read_term(code)
        is_stale = (
            replace(today, pins=version.term.pins, acceptances=version.term.acceptances) != version.term
        )
    published = next(reversed(db.publications(code)), None)
    versions, info = db.versions(code), version.info
    is_merged = MERGED in info.provenance.settings
    start = starting_version(versions) if info.provenance.origin == "imported" and not is_merged else None
    worked_on = start.number if start and start.number not in (info.number, info.provenance.parent) else None
    return BaseVersion(version, today, is_stale, versions[-1].number, published, worked_on)


@contextmanager
def collector_paused(*, lasting: bool = False) -> Iterator[None]:
    """Pauses garbage collection, which would take a third of a command on a large term and find nothing.

    `lasting` counts what was made as old at once, or it would be looked through twice more as it aged. A
    server must not ask for that, since it also puts off the collection that finds old garbage.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if lasting:
            gc.freeze()
            gc.unfreeze()
        if was_on:
            gc.enable()
