"""A job: long work, such as a solve, that the application runs in a process of its own."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from ttdb.model.lists import DataList

# One that is in `review` has a result, which counts for nothing until a person keeps it.
JobState = Literal["running", "review", "done", "kept", "discarded", "failed", "interrupted"]


@dataclass(slots=True)
class JobProgress:
    note: str = "Starting."
    # None: it cannot be told.
    fraction: float | None = None
    facts: dict[str, str] = field(default_factory=dict)
    # Seconds and cost.
    curve: list[tuple[float, int]] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class JobResult:
    """What a job came to, for a person to read."""

    message: str
    warnings: list[str] = field(default_factory=list)
    # Under each name, the figure before and after. None: there was nothing before.
    figures: dict[str, tuple[int | None, int]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class JobOutput:
    result: JobResult
    differences: DataList | None = None
    # What keeping it will store. With none, the job is done and needs no review.
    held: bytes | None = None


@dataclass(frozen=True, slots=True)
class Job:
    id: int
    term: str
    kind: str
    title: str
    # The options that it was started with.
    request: dict[str, Any]
    author: str
    state: JobState
    started_at: datetime
    # When its process last showed that it was alive.
    seen_at: datetime
    is_stopping: bool
    progress: JobProgress
    result: JobResult | None
