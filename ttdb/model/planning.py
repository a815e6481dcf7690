"""What an office plans by before anyone has registered: cohorts, their curricula, and policies."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ttdb.model.times import Time

Priority = Literal["required", "preferred"]


class Cohort(NamedTuple):
    """A programme's year, or any body of students who take courses together."""

    name: str = ""
    size: int | None = None


class CurriculumEntry(NamedTuple):
    """How much a cohort wants a course."""

    priority: Priority = "required"
    # The part of the cohort that takes it, from 0 to 1.
    share: float = 1.0


@dataclass(frozen=True, slots=True)
class Policy:
    """A limit on the share of a department's classes that are in a window of time."""

    name: str
    # Empty: each department by itself.
    department: str
    window: Time
    max_share: float
    # Made in ttdb, so no load replaces it.
    local: bool = False
