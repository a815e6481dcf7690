"""Stores jobs. A job's process and the server speak to each other only through its row."""

import json
from collections.abc import Collection
from datetime import UTC, datetime
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import to_json
from sqlalchemy import ColumnElement, select

from ttdb.db.connection import Connector
from ttdb.db.tables import codes
from ttdb.db.tables.jobs import job
from ttdb.db.terms import find_term
from ttdb.model.authors import current_author
from ttdb.model.errors import InputError
from ttdb.model.jobs import Job, JobOutput, JobProgress, JobResult, JobState
from ttdb.model.lists import DataList

_PLAIN = ("id", "kind", "title", "author", "state", "started_at", "seen_at", "is_stopping")
_PROGRESS = TypeAdapter(JobProgress)
_RESULT = TypeAdapter[JobResult | None](JobResult | None)
_DIFFERENCES = TypeAdapter[DataList | None](DataList | None)


class JobStore:
    def __init__(self, connector: Connector) -> None:
        self._connector = connector

    def add(self, code: str, kind: str, title: str, request: dict[str, Any]) -> int:
        now = datetime.now(UTC)
        with self._connector.writing() as connection:
            row = job.insert().values(
                term_id=find_term(connection, code),
                kind=kind,
                title=title,
                author=current_author(),
                state="running",
                started_at=now,
                seen_at=now,
                is_stopping=False,
                request=_json(request),
                progress=_json(JobProgress()),
                result="null",
                differences="null",
            )
            key: Any = connection.execute(row).inserted_primary_key
            return int(key.id)

    def read(self, number: int) -> Job:
        for found in self._select(job.c.id == number) if 0 < number < 2**31 else ():
            return found
        raise InputError(f"There is no job {number}.")

    def of_term(self, code: str, states: Collection[JobState] = ()) -> list[Job]:
        """The term's jobs, newest first: all, or those in these states."""
        return self._select(codes.term.c.code == code, *([job.c.state.in_(states)] if states else []))

    def differences(self, number: int) -> DataList | None:
        return _DIFFERENCES.validate_json(self._value(number, "differences"))

    def held(self, number: int) -> bytes:
        return bytes(self._value(number, "held") or b"")

    def report(self, number: int, progress: JobProgress) -> None:
        self._update(number, progress=_json(progress), seen_at=datetime.now(UTC))

    def mark_alive(self, number: int) -> None:
        self._update(number, seen_at=datetime.now(UTC))

    def ask_to_stop(self, number: int) -> None:
        self._update(number, is_stopping=True)

    def finish(self, number: int, state: JobState, output: JobOutput) -> None:
        result, differences = _json(output.result), _json(output.differences)
        self._update(number, state=state, result=result, differences=differences, held=output.held)

    def settle(self, number: int, state: JobState, result: JobResult | None) -> None:
        """Ends a review, and lets go of what was held."""
        self._update(number, state=state, result=_json(result), held=None)

    def _update(self, number: int, **values: Any) -> None:
        with self._connector.writing() as connection:
            connection.execute(job.update().where(job.c.id == number).values(values))

    def _value(self, number: int, name: str) -> Any:
        with self._connector.reading() as connection:
            return connection.scalar(select(job.c[name]).where(job.c.id == number))

    def _select(self, *conditions: ColumnElement[bool]) -> list[Job]:
        columns = job.c[(*_PLAIN, "request", "progress", "result")]
        query = select(codes.term.c.code, *columns).join(job).where(*conditions).order_by(job.c.id.desc())
        with self._connector.reading() as connection:
            rows = connection.execute(query).mappings().all()
        return [
            Job(
                term=row["code"],
                request=json.loads(row["request"]),
                progress=_PROGRESS.validate_json(row["progress"]),
                result=_RESULT.validate_json(row["result"]),
                **{name: row[name] for name in _PLAIN},
            )
            for row in rows
        ]


def _json(value: object) -> str:
    return to_json(value).decode()
