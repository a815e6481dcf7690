"""What policies mean: for each department, how many of its classes may be in a window of time."""

from collections.abc import Iterator
from typing import NamedTuple

from ttdb.model.grouping import grouped
from ttdb.model.planning import Policy
from ttdb.model.term import Term
from ttdb.model.times import Time
from ttdb.problem.events import Event
from ttdb.problem.relations import Slot


class Quota(NamedTuple):
    """A policy as it binds one department, with those that it includes."""

    policy: Policy
    # Empty: the classes that have no department.
    department: str
    events: tuple[int, ...]

    @property
    def limit(self) -> int:
        # 0.29 * 100 falls just short of 29.
        return int(self.policy.max_share * len(self.events) + 1e-9)

    def covers(self, time: Time | Slot) -> bool:
        """Whether any part of the time is in the window."""
        window = self.policy.window
        return bool(time.days & window.days) and time.start < window.end and window.start < time.end


def find_quotas(term: Term, events: list[Event]) -> Iterator[Quota]:
    if term.competition or not term.policies:
        return
    members = grouped(
        (owner, event.index)
        for event in events
        for owner in {owner for code in event.departments for owner in term.lineage(code) or [code]}
    )
    for policy in term.policies:
        for department in [policy.department] if policy.department else sorted(members):
            if department in members:
                yield Quota(policy, department, tuple(members[department]))
