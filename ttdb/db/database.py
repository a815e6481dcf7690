"""The one object through which services reach the database."""

import threading
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from ttdb.db import (
    backup,
    bookings,
    links,
    locks,
    logs,
    occupancy,
    readings,
    source_files,
    terms,
    versions,
    whole_terms,
)
from ttdb.db.connection import Connector
from ttdb.db.drafts import DraftStore
from ttdb.db.exam_versions import ExamVersions
from ttdb.db.id_map import IdMap
from ttdb.db.jobs import JobStore
from ttdb.db.location import parse_location
from ttdb.db.migrate import require_current_schema
from ttdb.db.proposals import ProposalStore
from ttdb.db.query import QueryResult, run_query
from ttdb.db.row_edits import RowEditStore
from ttdb.db.tables import data
from ttdb.model.bookings import Booking
from ttdb.model.date_changes import DateChanges
from ttdb.model.departures import Causes
from ttdb.model.errors import BusyError
from ttdb.model.keys import SectionKey
from ttdb.model.schedule import Provenance, Schedule, Score, TracePoint, Version, VersionInfo
from ttdb.model.sources import KeptReading, KeptSource
from ttdb.model.term import Enrollments, Term
from ttdb.model.times import Span


def open_database(location: str | Path, create: bool = True) -> "Database":
    """Opens a SQLite file or a URL. Where there is no database, one is made if `create` allows."""
    connector = Connector(parse_location(location))
    try:
        require_current_schema(connector, create=create)
    except BaseException:
        connector.close()
        raise
    return Database(connector)


def upgrade_database(location: str | Path) -> backup.Upgrade:
    """Brings an older database to this ttdb's schema. A SQLite file is backed up first."""
    with closing(Connector(parse_location(location))) as connector:
        return backup.upgrade(connector)


class Database:
    """An open database. Every call is one transaction, and is worth making again after UnavailableError."""

    def __init__(self, connector: Connector) -> None:
        self._connector = connector
        self._locked: dict[tuple[int, str], str] = {}
        # As text, it is safe to print.
        self.location = connector.location
        self.exams = ExamVersions(connector)
        self.jobs = JobStore(connector)
        self.drafts = DraftStore(connector)
        self.proposals = ProposalStore(connector)
        self.row_edits = RowEditStore(connector)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        self._connector.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """One transaction for all the calls inside. Other writers wait, so keep it short."""
        with self._connector.writing():
            yield

    @contextmanager
    def lock_term(self, code: str, job: str) -> Iterator[None]:
        """Keeps other jobs off a term, stored or not. Raises BusyError at once if one has it."""
        # By thread, since the application's requests share one Database.
        if (held := (threading.get_ident(), code)) in self._locked:
            yield
            return
        with locks.lock_term(self._connector, code, job):
            self._locked[held] = job
            try:
                yield
            finally:
                del self._locked[held]

    def _holder(self, code: str) -> str:
        return self._locked.get((threading.get_ident(), code), "")

    def query(self, sql: str, parameters: Mapping[str, Any] | None = None) -> QueryResult:
        """One SELECT, with a value for each `:name` in it. It sees only what is committed."""
        return run_query(self._connector, sql, parameters or {})

    def back_up(self, destination: str | Path | None = None) -> str:
        """Copies all of it, as at one moment, to a new file or an empty PostgreSQL database. Says where."""
        target = parse_location(backup.dated_name(self.location) if destination is None else destination)
        backup.back_up(self._connector, target)
        return str(target)

    def term_codes(self) -> list[str]:
        with self._connector.reading() as connection:
            return terms.term_codes(connection)

    def read_term(self, code: str, revision: int = data.CURRENT) -> Term:
        with self._connector.reading() as connection:
            return terms.read_term(IdMap(connection, terms.find_term(connection, code)), code, revision)

    def write_term(self, term: Term) -> None:
        """Makes the stored term equal to this one. Equal data makes no new revision."""
        with self._connector.writing() as connection:
            terms.write_term(connection, term, self._holder(term.code))

    def write_pins(self, term: Term, fingerprint: str) -> None:
        """A quicker `write_term`, where only pins and acceptances differ from the fingerprint's data."""
        with self._connector.writing() as connection:
            # A restart of PostgreSQL frees the term for a moment.
            if self.fingerprint(term.code) != fingerprint:
                raise BusyError(f"Another job changed term '{term.code}', so no pin was stored. Try again.")
            terms.write_term(connection, term, self._holder(term.code), [data.pin, data.acceptance])

    def fingerprint(self, code: str) -> str:
        """A hash of the term's data now. Equal data gives an equal fingerprint."""
        with self._connector.reading() as connection:
            return terms.latest_revision(connection, terms.find_term(connection, code))[1]

    def read_without_students(self, code: str, revision: int = data.CURRENT) -> Term:
        """A quicker `read_term`, which leaves out students, their requests and their registrations."""
        with self._connector.reading() as connection:
            return terms.read_without_students(
                IdMap(connection, terms.find_term(connection, code)), code, revision
            )

    def revisions(self, code: str) -> list[int]:
        with self._connector.reading() as connection:
            return terms.revisions(connection, terms.find_term(connection, code))

    def copy_term(self, code: str, new_code: str) -> None:
        with self._connector.writing() as connection:
            whole_terms.copy_term(connection, code, new_code)

    def rename_term(self, code: str, new_code: str) -> None:
        with self._connector.writing() as connection:
            whole_terms.rename_term(connection, code, new_code)

    def delete_term(self, code: str) -> None:
        with self._connector.writing() as connection:
            whole_terms.delete_term(connection, code)

    def template_users(self, code: str) -> list[str]:
        with self._connector.reading() as connection:
            return whole_terms.template_users(connection, code)

    def originals(self) -> dict[str, str]:
        """Under the code of each copy, the term that it comes from."""
        with self._connector.reading() as connection:
            return whole_terms.originals(connection)

    def relatives(self, code: str) -> set[str]:
        """The term's original and the other copies of that. They are one term, and so never collide."""
        originals = self.originals()
        root = originals.get(code, code)
        return {root, *(copy for copy, original in originals.items() if original == root)} - {code}

    def read_source(self, code: str) -> KeptSource:
        with self._connector.reading() as connection:
            return source_files.read_source(connection, code)

    def write_source(self, code: str, source: KeptSource) -> None:
        with self._connector.writing() as connection:
            source_files.write_source(connection, code, source)

    def write_version(
        self,
        term: Term,
        schedule: Schedule,
        score: Score,
        provenance: Provenance,
        trace: Sequence[TracePoint] = (),
        causes: Causes | None = None,
    ) -> VersionInfo:
        """Stores a new version. `term` must equal the stored data, as it is now or as it once was.

        With no `causes` it has its parent's, and whatever has moved since was moved by hand.
        """
        with self._connector.writing() as connection:
            return versions.write_version(connection, term, schedule, score, provenance, trace, causes)

    def versions(self, code: str) -> list[VersionInfo]:
        """The term's versions, oldest first."""
        with self._connector.reading() as connection:
            return versions.list_versions(connection, code)

    def read_version(self, code: str, number: int | None = None) -> Version:
        """A whole version: the latest, unless a number is given."""
        with self._connector.reading() as connection:
            return versions.StoredVersion(connection, code, number).whole()

    def read_schedule(self, code: str, number: int | None = None) -> Schedule:
        with self._connector.reading() as connection:
            return versions.StoredVersion(connection, code, number).schedule()

    def read_date_changes(self, code: str, number: int) -> DateChanges:
        """With those that have lapsed, which a version's schedule leaves out."""
        with self._connector.reading() as connection:
            return versions.StoredVersion(connection, code, number).date_changes(lapsed_too=True)

    def version_without_students(self, code: str, number: int) -> tuple[Term, Schedule]:
        with self._connector.reading() as connection:
            return occupancy.version_without_students(connection, code, number)

    def terms_within(self, span: Span, but: str) -> list[str]:
        """The terms but one that may have a class, a booking or a closure on one of the dates."""
        with self._connector.reading() as connection:
            return occupancy.terms_within(connection, span, but)

    def read_bookings(self, code: str) -> dict[str, Booking]:
        with self._connector.reading() as connection:
            return bookings.read_bookings(IdMap(connection, terms.find_term(connection, code)))

    def add_booking(self, code: str, booking_code: str, booking: Booking) -> None:
        with self._connector.writing() as connection:
            bookings.add_booking(IdMap(connection, terms.find_term(connection, code)), booking_code, booking)

    def delete_booking(self, code: str, booking_code: str) -> None:
        with self._connector.writing() as connection:
            bookings.delete_booking(IdMap(connection, terms.find_term(connection, code)), booking_code)

    def read_causes(self, code: str, number: int) -> Causes:
        """Why the version departs from the source, as far as that was recorded."""
        with self._connector.reading() as connection:
            return versions.StoredVersion(connection, code, number).causes()

    def read_classes(self, code: str, number: int) -> Term:
        """The dates, classes, pins and enrollments that the version saw. The other tables are empty."""
        with self._connector.reading() as connection:
            return versions.StoredVersion(connection, code, number).classes()

    def class_id_history(self, code: str, number: int) -> list[dict[SectionKey, str]]:
        """Each section's `class_id` at each load up to the version's. Empty if none was renumbered."""
        with self._connector.reading() as connection:
            return versions.StoredVersion(connection, code, number).class_id_history()

    def read_registrations(self, code: str, number: int) -> Enrollments:
        """The term's table of enrollments as that version saw it."""
        with self._connector.reading() as connection:
            return versions.StoredVersion(connection, code, number).registrations()

    def prune(self, code: str, keep: int, spare: Collection[int] = ()) -> list[int]:
        """Deletes all but the newest `keep` versions, `spare` and any ever published. Gives the numbers."""
        with self._connector.writing() as connection:
            pruned = versions.prune(connection, code, keep, spare)
            self.exams.prune(code, keep)
            return pruned

    def begin_publication(
        self, code: str, number: int, destination: str, published_at: datetime, exams: int | None = None
    ) -> None:
        """`exams` is the exam version that the site will show. Recording the publication marks it."""
        with self._connector.writing() as connection:
            logs.begin_publication(
                connection, code, logs.Publication(number, published_at, destination), exams
            )

    def forget_publication(self, code: str, destination: str) -> None:
        with self._connector.writing() as connection:
            logs.forget_publication(connection, code, destination)

    def terms_being_published(self) -> list[str]:
        with self._connector.reading() as connection:
            return logs.terms_being_published(connection)

    def unfinished_publications(self, code: str) -> list[logs.Publication]:
        """Those that were begun, and neither recorded nor forgotten."""
        with self._connector.reading() as connection:
            return logs.unfinished_publications(connection, code)

    def record_publication(self, code: str, number: int, destination: str, published_at: datetime) -> None:
        with self._connector.writing() as connection:
            logs.record_publication(connection, code, logs.Publication(number, published_at, destination))

    def publications(self, code: str) -> list[logs.Publication]:
        """The term's publications, oldest first."""
        with self._connector.reading() as connection:
            return logs.publications(connection, code)

    def history(self, code: str) -> list[logs.HistoryEntry]:
        """Who made each of the term's revisions, versions and publications, oldest first."""
        with self._connector.reading() as connection:
            return logs.history(connection, code)

    def start_run(self, code: str) -> int:
        """Logs a nightly run, whose outcome is `unfinished` until `finish_run` is given the id."""
        with self._connector.writing() as connection:
            return logs.start_run(connection, code)

    def finish_run(self, run_id: int, outcome: str, summary: str = "", version: int | None = None) -> None:
        with self._connector.writing() as connection:
            logs.finish_run(connection, run_id, outcome, summary, version)

    def runs(self, code: str | None = None) -> list[logs.NightlyRun]:
        """The nightly runs, oldest first, of one term or of all."""
        with self._connector.reading() as connection:
            return logs.runs(connection, code)

    def kept_readings(self, code: str | None) -> list[KeptReading]:
        """How a term's exports were read. With no code, those of all terms, the newest term's first."""
        with self._connector.reading() as connection:
            return readings.kept_readings(connection, code)

    def keep_readings(self, code: str, kept: Sequence[KeptReading]) -> None:
        with self._connector.writing() as connection:
            readings.keep_readings(connection, code, kept)

    def link_secret(self) -> bytes:
        with self._connector.writing() as connection:
            return links.secret(connection)

    def link_generations(self) -> dict[str, int]:
        """How often each student's link has been revoked. Those with none are left out."""
        with self._connector.reading() as connection:
            return links.generations(connection)

    def revoke_link(self, student: str) -> None:
        with self._connector.writing() as connection:
            links.revoke(connection, student)
