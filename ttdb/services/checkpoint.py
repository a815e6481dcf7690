"""Keeps a search's best schedule in a file, so that it outlives the process and needs no database."""

import gzip
import hashlib
import os
import zlib
from contextlib import suppress
from pathlib import Path

from platformdirs import user_state_path
from pydantic import BaseModel, ConfigDict

from ttdb.db import Database
from ttdb.engine import Result
from ttdb.files import replace_file
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.schedule import Placement, Schedule, TracePoint
from ttdb.resources import release_number
from ttdb.services.context import VersionContext

# How long a search runs has no bearing on what a schedule costs, so a run may resume with another budget.
_BUDGET = ("solve.time", "solve.moves", "solve.workers")


class _SavedSearch(BaseModel):
    model_config = ConfigDict(ser_json_inf_nan="constants")

    # The budget that the search spent in full. None if it was cut short.
    finished: list[str] | None
    placements: list[tuple[MeetingKey, Placement]]
    enrollments: list[tuple[RequestKey, tuple[str, ...]]]
    trace: list[TracePoint]
    seconds: float
    first_valid_seconds: float | None
    moves: int


class Checkpoint:
    """The saved state of one search, named by its data and settings. Lock the term to use it."""

    def __init__(self, db: Database, context: VersionContext, department: str = "") -> None:
        code, settings = context.instance.term.code, context.provenance("solved").settings
        self._budget = [settings.pop(name, "") for name in _BUDGET]
        template = context.template and (context.template.term, context.template.fingerprint)
        self._of_term = _digest(str(db.location), code)
        self._of_data = f"{self._of_term}-{_digest(db.fingerprint(code), release_number())}"
        # Bookings and other terms are no part of the fingerprint.
        taken = [use._replace(excused=frozenset()) for use in context.instance.fixed_uses]
        name = f"{self._of_data}-{_digest(settings, template, context.parent, *taken, *department)}.json.gz"
        self.file = _folder() / name

    def read(self) -> tuple[Result | None, bool]:
        """What was kept, and whether it is the end of this very search. A damaged file counts as none."""
        try:
            kept = _SavedSearch.model_validate_json(gzip.decompress(self.file.read_bytes()))
        except (OSError, EOFError, ValueError, zlib.error):
            return None, False
        schedule = Schedule(dict(kept.placements), dict(kept.enrollments))
        result = Result(schedule, kept.trace, kept.seconds, kept.first_valid_seconds, kept.moves)
        return result, kept.finished == self._budget

    def write(self, result: Result, *, is_finished: bool = False) -> None:
        """Replaces the file, or on an OSError leaves it. It lists students, so only its user may read it."""
        contents = _SavedSearch.model_construct(
            finished=self._budget if is_finished else None,
            placements=list(result.schedule.placements.items()),
            enrollments=list(result.schedule.enrollments.items()),
            trace=result.trace,
            seconds=result.seconds,
            first_valid_seconds=result.first_valid_seconds,
            moves=result.moves,
        )
        self.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        replace_file(self.file, gzip.compress(contents.model_dump_json().encode(), 1), 0o600)

    def remove(self) -> None:
        """Deletes the file, and the term's checkpoints of earlier data, which nothing will resume."""
        with suppress(OSError):
            for file in self.file.parent.glob(f"{self._of_term}-*"):
                if file.name.startswith(self.file.name) or not file.name.startswith(self._of_data):
                    file.unlink()


def remove_checkpoints(db: Database, code: str) -> None:
    """Deletes every checkpoint of a term."""
    with suppress(OSError):
        for file in _folder().glob(f"{_digest(str(db.location), code)}-*"):
            file.unlink()


def _folder() -> Path:
    # platformdirs ignores this variable on Windows.
    state = os.environ.get("XDG_STATE_HOME", "").strip()
    return (Path(state, "ttdb") if state else user_state_path("ttdb")) / "checkpoints"


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
