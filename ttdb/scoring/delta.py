"""The parts of the cost that a move can change. Scoring a whole term for each would take too long.

These follow ttdb.scoring, and tests hold their sum equal to the difference between two scores.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import combinations

from ttdb.analysis.draft import Draft, Seats
from ttdb.model.keys import RequestKey, SectionKey
from ttdb.model.schedule import Placement
from ttdb.problem.domains import Charge
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance, periods
from ttdb.problem.relations import group_excess
from ttdb.scoring.students import Attendance, day_side

Clash = tuple[Attendance, Attendance]


def placement_charges(instance: Instance, event: Event, placement: Placement) -> list[Charge]:
    """What the event pays there, whatever the others do."""
    domains, (time, room) = instance.domains, placement
    charges = domains.time_charges(event, time, domains.offered_times(event).get(time, 0))
    if room:
        charges += domains.room_charges(event, room)
        preferences = domains.room_time_preferences(room, time, event.span)
        charges += [
            domains.preference_charge(preference, about_time=True)
            for preference in preferences
            if not preference.is_hard
        ]
    return charges


class Costs:
    """Each method prices the draft as it stands when it is called."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._instance = draft, draft.instance
        self._weights, self._demand = draft.instance.settings.weights, draft.instance.demand
        self._soft_ties = [constraint for constraint in draft.instance.pair_constraints if constraint.cost]
        slots = draft.timetable.slots.values()
        self._loads = Counter(period for slot in slots for period in periods(slot.days, slot.start))

    def of_events(self, events: Collection[Event]) -> Iterator[Charge]:
        """Their own charges, and the soft rules that they are part of."""
        timetable, indexes = self._draft.timetable, {event.index for event in events}
        slots = timetable.slots
        for event in events:
            if placement := self._draft.placement(event):
                yield from placement_charges(self._instance, event, placement)
        for constraint in self._soft_ties:
            a, b = constraint.first, constraint.second
            if (a in indexes or b in indexes) and a in slots and b in slots:
                yield (
                    constraint.rule,
                    0 if timetable.holds(constraint, slots[a], slots[b]) else constraint.cost or 0,
                )
        for group in self._instance.group_constraints:
            if group.weight and not indexes.isdisjoint(group.events):
                held = [slots[index] for index in group.events if index in slots]
                excess = group_excess(group.rule.kind, group.rule.arguments, held)
                yield "rules", group.scale * (group.weight * excess // group.divisor)

    def crowding_change(self, before: list[Placement], after: list[Placement]) -> int:
        if self._instance.term.competition:
            return 0
        gained = Counter(period for time, _ in after for period in periods(time.days, time.start))
        gained.subtract(period for time, _ in before for period in periods(time.days, time.start))
        return sum(
            self._crowding(self._loads[period] + count) - self._crowding(self._loads[period])
            for period, count in gained.items()
            if count
        )

    def unevenness_change(self, joined: Counter[SectionKey]) -> int:
        if self._instance.term.competition:
            return 0
        change = 0
        for section, count in joined.items():
            over = len(self._draft.roster(section)) - self._demand.fair_shares[section]
            change += max(0, over + count) - max(0, over)
        return change * self._weights.even_sections

    def request_changes(self, request: RequestKey, before: Seats, after: Seats) -> Iterator[Charge]:
        if request not in self._demand.requests:
            return
        old, new = before.get(request.course), after.get(request.course)
        priority = self._demand.requests[request]
        yield f"{priority}_request", self._demand.worth[priority] * ((new is None) - (old is None))
        if initial := self._demand.initial.get(request):
            yield (
                self._demand.perturbation_name,
                self._demand.perturbation_penalty * ((new != initial) - (old != initial)),
            )

    def clashes(self, week: list[Attendance]) -> list[Clash]:
        collide = self._draft.students.collide
        return [
            (a, b)
            for a, b in combinations(week, 2)
            if a.slot.days & b.slot.days and collide(a.event, a.slot, b.event, b.slot)
        ]

    def of_week(self, student: str, week: list[Attendance], clashes: list[Clash]) -> list[Charge]:
        term, weights = self._instance.term, self._weights
        if term.competition:
            return [("student_clash", len(clashes) * term.competition.student)]
        days = [attendance.slot.days for attendance in week]
        charges = [
            ("day_balance", sum(map(day_side, days)) ** 2 * weights.day_balance),
            ("week_spread", sum((a & b).bit_count() for a, b in combinations(days, 2)) * weights.week_spread),
            *(("student_clash", min(self.stake(a.request), self.stake(b.request))) for a, b in clashes),
        ]
        for request, event, _ in week if term.students[student].groups else ():
            broken = self._draft.students.broken_group_preferences(student, event)
            charges.append(
                ("group_time", self.stake(request) * any(preference.is_hard for preference in broken))
            )
            charges.append(
                ("group_preference", weights.group_preference * sum(not w.is_hard for w in broken))
            )
        return charges

    def stake(self, request: RequestKey) -> int:
        return self._demand.stake(request) if request in self._demand.requests else 0

    def _crowding(self, load: int) -> int:
        even = self._instance.even_period_load
        return self._weights.crowded_periods * max(0, load - even) ** 2 // even
