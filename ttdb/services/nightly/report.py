"""What a nightly run tells: each term's outcome, figures and summary."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

NightlyOutcome = Literal[
    "unchanged", "draft", "published", "held", "incomplete", "busy", "refused", "stopped", "failed"
]
# With the exit status of each, the worst last.
STATUSES: dict[NightlyOutcome, int] = {
    "unchanged": 0,
    "draft": 0,
    "published": 0,
    "held": 3,
    "incomplete": 3,
    "busy": 4,
    "refused": 2,
    "stopped": 1,
    "failed": 1,
}
_LISTED = 3


@dataclass(slots=True)
class TermReport:
    term: str
    outcome: NightlyOutcome = "failed"
    # The version that the run made, or found to be up to date.
    version: int | None = None
    # Made by ttdb, against the published version, where the two were compared.
    changes: int | None = None
    problems: int = 0
    summary: list[str] = field(default_factory=list)
    # The classes that tonight's sources added, cancelled or changed, and their unreadable cells.
    source_changes: int = 0
    unreadable: int = 0
    # The rest are of the version.
    unplaced: int = 0
    departures: int = 0
    tolerated: int = 0
    disagreements: list[str] = field(default_factory=list)
    # The tolerated conflicts that nobody has accepted, each with its `kind`, `detail` and proposed `cure`.
    conflicts: list[dict[str, str]] = field(default_factory=list)

    @property
    def status(self) -> int:
        needs_a_person = self.problems, self.unreadable, self.unplaced, self.disagreements, self.conflicts
        return STATUSES[self.outcome] or (STATUSES["held"] if any(needs_a_person) else 0)


@dataclass(frozen=True, slots=True)
class NightlyReport:
    terms: list[TermReport]
    warnings: list[str]

    @property
    def status(self) -> int:
        return max((term.status for term in self.terms), key=list(STATUSES.values()).index)


@dataclass(frozen=True, slots=True)
class Summary:
    """The lines that a person reads in the morning. The log has them too, and the whole of each list."""

    lines: list[str]
    log: Callable[[str], None]

    def say(self, line: str) -> None:
        """Writes a line, once even if its step is tried again."""
        if line and line not in self.lines:
            self.log(line)
            self.lines.append(line)

    def enumerate(self, heading: str, lines: Sequence[str], limit: int = _LISTED) -> None:
        if lines:
            self.say(heading)
        for number, line in enumerate(lines):
            (self.say if number < limit else self.log)(f"  {line}")
        if len(lines) > limit:
            self.lines.append(f"  and {len(lines) - limit:,} more in the log")
