"""Everything that decides what a schedule costs: a term, the settings, and the schedules to stay near."""

from collections import Counter
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Self

from ttdb.model.bookings import FixedUse
from ttdb.model.conflicts import Conflict
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.schedule import Placement, Schedule, Template
from ttdb.model.term import Acceptance, Term
from ttdb.model.times import Time, bits
from ttdb.problem.closures import Closures
from ttdb.problem.cohorts import Cohorts
from ttdb.problem.constraints import (
    TAUGHT_TOGETHER,
    GroupConstraint,
    PairConstraint,
    common_time_constraints,
    implied_constraints,
    split_exempt,
    stated_rules,
)
from ttdb.problem.demand import Demand
from ttdb.problem.distances import Distances
from ttdb.problem.domains import Domains
from ttdb.problem.events import Event, events_by_section, find_events, source_place
from ttdb.problem.policies import Quota, find_quotas
from ttdb.problem.preferences import Preferences
from ttdb.problem.relations import Slot, group_excess, make_slot
from ttdb.problem.sharing import RoomSharing
from ttdb.problem.unavailability import Unavailability
from ttdb.settings import SolverSettings


class Instance:
    """A term as a problem to solve. The scorer and the engine both read it, so they agree on its meaning."""

    def __init__(
        self,
        term: Term,
        settings: SolverSettings | None = None,
        template: Template | None = None,
        previous: Schedule | None = None,
        fixed_uses: Iterable[FixedUse] = (),
    ) -> None:
        self.term, self.template, self.previous = term, template, previous
        self.settings = settings = settings or SolverSettings()
        self.calendar = term.calendar()
        self.distances = Distances(term)
        self.preferences = Preferences(term, self.calendar)
        self.sharing = RoomSharing(term.rooms)
        self.closures = Closures(term, self.calendar, self.sharing)
        self.fixed_uses = tuple(fixed_uses)
        self.unavailability = Unavailability(term, self.calendar, self.sharing, self.fixed_uses)
        self.demand = Demand(term, settings, previous)
        self.domains = Domains(
            term,
            settings,
            template,
            previous,
            self.preferences,
            self.distances,
            self.demand,
            self.unavailability,
            self.closures,
        )

        self.events = find_events(term)
        self.event_of = {key: event for event in self.events for key in event.meetings}
        self.events_of_section = events_by_section(self.events)

        implied = implied_constraints(term, self.events)
        self.exempt: list[PairConstraint] = []
        if settings.solve.exempt_existing_clashes:
            implied, self.exempt = split_exempt(term, self.events, implied, template)
        scale = term.competition.distribution if term.competition else settings.weights.rules
        stated, self.group_constraints = stated_rules(term, self.events, scale)
        self.pair_constraints = implied + common_time_constraints(term, self.events) + stated
        # Each pair that may share a room at once, in both orders.
        self.taught_together = {
            both for pair in implied if pair.kind == TAUGHT_TOGETHER for both in (pair[:2], pair[1::-1])
        }
        # Parts of a course that are meant to be held at once are no clash for its students either.
        self.excused = {(pair.first, pair.second) for pair in self.exempt if pair.rule == "course"}
        self.quotas = list(find_quotas(term, self.events))
        self.cohorts = Cohorts(term, self.events, self.demand, self.domains, self.distances, self.excused)
        self.pair_constraints += self.cohorts.constraints()

    def holding(self, holds: Mapping[int, Placement | None]) -> Self:
        """The problem for a search in which these events keep these places, whatever rules they break.

        Only the rules among held events are waived. Every other event keeps clear of them as usual.
        One that is held at None stays unplaced.
        """
        if not holds:
            return self
        # Worked out first, so that the copy prices the periods alike.
        _ = self.even_period_load
        held = copy(self)
        held.domains = copy(self.domains)
        held.domains.held = holds = {**self.domains.held, **holds}
        held.group_constraints = []
        for group in self.group_constraints:
            slots = [self.slot(self.events[i], *place) for i in group.events if (place := holds.get(i))]
            if group.rule.weight is None and group_excess(group.rule.kind, group.rule.arguments, slots):
                # Any other member would have a part in the conflict.
                held.domains.held |= {index: None for index in group.events if index not in holds}
            else:
                held.group_constraints.append(group)
        return held

    def accepting(self, acceptances: list[Acceptance]) -> Self:
        """The instance with other acceptances, which bear only on how its conflicts are judged."""
        changed = copy(self)
        changed.term = replace(self.term, acceptances=acceptances)
        return changed

    def slot(self, event: Event, time: Time, room: RoomKey | None = None) -> Slot:
        return make_slot(self.calendar, time, event.span, room)

    def in_the_way(self, conflict: Conflict) -> Event | None:
        """The other event of a conflict between two."""
        return self.event_of[conflict.others[0]] if conflict.others else None

    @cached_property
    def source_places(self) -> dict[int, Placement]:
        """Where the source has each event that it gives a whole place."""
        return {event.index: place for event in self.events if (place := source_place(self.term, event))}

    @cached_property
    def pair_constraints_of(self) -> dict[int, list[PairConstraint]]:
        return grouped((index, pair) for pair in self.pair_constraints for index in (pair.first, pair.second))

    @cached_property
    def group_constraints_of(self) -> dict[int, list[GroupConstraint]]:
        return grouped((index, group) for group in self.group_constraints for index in group.events)

    @cached_property
    def quotas_of(self) -> dict[int, list[Quota]]:
        return grouped((index, quota) for quota in self.quotas for index in quota.events)

    @cached_property
    def avoidable_overlaps(self) -> set[tuple[int, int]]:
        """The excused pairs that a student of the course need not have both of."""
        events = self.events
        return {
            (a, b) for a, b in self.excused if self.demand.can_avoid(events[a].meetings, events[b].meetings)
        }

    @cached_property
    def overlapping_events(self) -> set[int]:
        return {index for pair in self.avoidable_overlaps for index in pair}

    def crowding_cost(self, load: int) -> int:
        """What it costs that so many events start in one period."""
        if self.term.competition:
            return 0
        even = self.even_period_load
        return self.settings.weights.crowded_periods * max(0, load - even) ** 2 // even

    @cached_property
    def even_period_load(self) -> int:
        """How many events would start in each period, if they were spread evenly over those on offer."""
        offered = [times for event in self.events if (times := self.domains.offered_times(event))]
        used = {period for time in set().union(*offered) for period in periods(time.days, time.start)}
        weekly = sum(next(iter(times)).days.bit_count() for times in offered)
        return max(1, -(-weekly // max(1, len(used))))

    @cached_property
    def overloads(self) -> dict[str, int]:
        """By how many classes each professor is over `max_classes`. A cross-list counts once."""
        if self.term.competition:
            return {}
        taught = {(name, event.meetings[0].section_key) for event in self.events for name in event.professors}
        return {
            name: count - limit
            for name, count in sorted(Counter(name for name, _ in taught).items())
            if (limit := self.term.professors[name].max_classes) is not None and count > limit
        }


def periods(days: int, start: int) -> list[tuple[int, int]]:
    """The weekdays and hour in which a time starts."""
    return [(day, start // 60) for day in bits(days)]
