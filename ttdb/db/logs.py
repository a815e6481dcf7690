"""The logs of publications and of nightly runs, and who changed a term when."""

from datetime import UTC, datetime
from typing import Any, Literal, NamedTuple

from sqlalchemy import Connection, Executable, Table, select

from ttdb.db.exam_versions import mark_published
from ttdb.db.tables.codes import term
from ttdb.db.tables.data import revision
from ttdb.db.tables.logs import nightly_run, publication
from ttdb.db.tables.logs import unfinished_publication as unfinished
from ttdb.db.tables.versions import version
from ttdb.db.terms import find_term
from ttdb.db.versions import StoredVersion
from ttdb.model.authors import current_author

# The outcome of a run that is still going, or was killed.
UNFINISHED = "unfinished"


class Publication(NamedTuple):
    version: int
    published_at: datetime
    destination: str


class NightlyRun(NamedTuple):
    id: int
    term: str
    started_at: datetime
    finished_at: datetime | None
    outcome: str
    version: int | None
    summary: str


class HistoryEntry(NamedTuple):
    kind: Literal["revision", "version", "publication"]
    # The revision's, or else the version's.
    number: int
    at: datetime
    # Empty if the release that stored it recorded none.
    author: str
    # What made a revision, by the name under which it held the term's lock.
    job: str = ""


def history(connection: Connection, code: str) -> list[HistoryEntry]:
    term_id = find_term(connection, code)

    def made(table: Table, *more: str) -> Executable:
        return select(*table.c[("number", "created_at", "author", *more)]).where(table.c.term_id == term_id)

    published = select(version.c.number, publication.c.published_at, publication.c.author)
    published = published.join_from(publication, version).where(version.c.term_id == term_id)
    entries = [
        *(HistoryEntry("revision", *row) for row in connection.execute(made(revision, "job"))),
        *(HistoryEntry("version", *row) for row in connection.execute(made(version))),
        *(HistoryEntry("publication", *row) for row in connection.execute(published)),
    ]
    return sorted(entries, key=lambda entry: entry.at)


def begin_publication(connection: Connection, code: str, entry: Publication, exams: int | None) -> None:
    forget_publication(connection, code, entry.destination)
    values = entry._asdict() | {"term_id": find_term(connection, code), "author": current_author()}
    connection.execute(unfinished.insert().values(values | {"exam_version": exams}))


def forget_publication(connection: Connection, code: str, destination: str) -> None:
    of_term = unfinished.c.term_id == find_term(connection, code)
    connection.execute(unfinished.delete().where(of_term, unfinished.c.destination == destination))


def terms_being_published(connection: Connection) -> list[str]:
    return list(connection.scalars(select(term.c.code).join_from(unfinished, term).distinct()))


def unfinished_publications(connection: Connection, code: str) -> list[Publication]:
    query = select(*unfinished.c[Publication._fields]).where(
        unfinished.c.term_id == find_term(connection, code)
    )
    return [Publication(*row) for row in connection.execute(query.order_by(unfinished.c.published_at))]


def record_publication(connection: Connection, code: str, entry: Publication) -> None:
    chosen = StoredVersion(connection, code, entry.version).row
    was_published = version.update().where(version.c.term_id == chosen.term_id, version.c.is_published)
    connection.execute(was_published.values(is_published=False))
    connection.execute(version.update().where(version.c.id == chosen.id).values(is_published=True))
    intent = select(unfinished).filter_by(term_id=chosen.term_id, destination=entry.destination)
    if begun := connection.execute(intent).first():
        mark_published(connection, chosen.term_id, begun.exam_version, entry.published_at)
    values = {
        "published_at": entry.published_at,
        "destination": entry.destination,
        "author": begun.author if begun else current_author(),
    }
    connection.execute(publication.insert().values(version_id=chosen.id, **values))
    forget_publication(connection, code, entry.destination)


def publications(connection: Connection, code: str) -> list[Publication]:
    query = (
        select(version.c.number, publication.c.published_at, publication.c.destination)
        .join_from(publication, version)
        .where(version.c.term_id == find_term(connection, code))
        .order_by(publication.c.id)
    )
    return [Publication(*row) for row in connection.execute(query)]


def start_run(connection: Connection, code: str) -> int:
    row = nightly_run.insert().values(term=code, started_at=datetime.now(UTC), outcome=UNFINISHED, summary="")
    # Not RETURNING, which SQLite has only from 3.35.
    key: Any = connection.execute(row).inserted_primary_key
    return int(key.id)


def finish_run(connection: Connection, run_id: int, outcome: str, summary: str, number: int | None) -> None:
    run = nightly_run.update().where(nightly_run.c.id == run_id)
    connection.execute(
        run.values(finished_at=datetime.now(UTC), outcome=outcome, summary=summary, version=number)
    )


def runs(connection: Connection, code: str | None) -> list[NightlyRun]:
    query = select(nightly_run).order_by(nightly_run.c.id)
    if code is not None:
        query = query.where(nightly_run.c.term == code)
    return [NightlyRun(*row) for row in connection.execute(query)]
