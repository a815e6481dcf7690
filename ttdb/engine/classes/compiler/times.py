"""The distinct times of a term, and the tables that say how any two of them relate."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ttdb.engine.classes.compiler.clashes import compile_gaps
from ttdb.engine.classes.problem import GapArrays, TimeArrays
from ttdb.engine.runtime.arrays import Bytes, Ints, costs, ints, uint8s
from ttdb.model.times import MINUTES_PER_DAY, Span, Time, bits
from ttdb.problem.instance import Instance
from ttdb.problem.preferences import PreferenceSet
from ttdb.problem.relations import DatedHours, Slot, first_day, make_slot
from ttdb.scoring.students import day_side

_Hashed = TypeVar("_Hashed", bound=Hashable)


class TimeIndex:
    """The numbering of the times that the events may take."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        legal = (tuple(instance.domains.legal_times(event).items()) for event in instance.events)
        # Most events have the same choices as many others.
        choices, self.choice_of = _distinct(
            zip(legal, (event.span for event in instance.events), strict=True)
        )
        held = dict.fromkeys((time, span) for own, span in choices for time, _ in own)
        slot_of = {key: make_slot(instance.calendar, *key) for key in held}
        examples = {slot: key for key, slot in slot_of.items()}
        self.slots = [Slot(0, 0, 0, 0, 0, None), *sorted(examples, key=_shape_first)]
        # For each time but the first, a weekly time and a span that give it.
        self.examples = [examples[slot] for slot in self.slots[1:]]
        numbers = {slot: number for number, slot in enumerate(self.slots)}
        self.number: dict[tuple[Time, Span], int] = {key: numbers[slot] for key, slot in slot_of.items()}
        in_order = [dict(sorted(own, key=lambda item: self.number[item[0], span])) for own, span in choices]
        # By event: its legal times in the order of their numbers, with their penalties, and those numbers.
        self.legal = [in_order[choice] for choice in self.choice_of]
        numbered = [
            [self.number[t, span] for t in own] for own, (_, span) in zip(in_order, choices, strict=True)
        ]
        self.legal_numbers = [numbered[choice] for choice in self.choice_of]
        self.date_sets, self.date_set_of = _distinct(slot.dates for slot in self.slots)
        self._shared: dict[int, NDArray[np.bool_]] = {}
        self._start = ints(slot.start for slot in self.slots)
        self._end = ints(slot.end for slot in self.slots)
        spans = [span for _, span in held] or [instance.calendar.term]
        self._whole_span = Span(min(span.first for span in spans), max(span.last for span in spans))

        self.falls_on: Bytes = np.zeros((len(self.date_sets), max(self.date_sets).bit_length()), np.uint8)
        for row, dates in zip(self.falls_on, self.date_sets, strict=True):
            row[list(bits(dates))] = 1

    def breaking(self, preference: PreferenceSet) -> NDArray[np.bool_]:
        """Which of the times break the preference."""
        if preference.is_positive:
            return np.array([False, *(preference.broken_at(time, span) for time, span in self.examples)])
        return self.overlapping(preference.hours(self._whole_span))

    def overlapping(self, hours: Iterable[DatedHours]) -> NDArray[np.bool_]:
        """Which of the times overlap any of the hours."""
        found = np.zeros(len(self.slots), np.bool_)
        for start, end, dates in hours:
            found |= self._sharing(dates) & (self._start < end) & (start < self._end)
            if (next_day := start + MINUTES_PER_DAY < self._end).any():
                found |= self._sharing(dates >> 1) & next_day
        return found

    def _sharing(self, dates: int) -> NDArray[np.bool_]:
        """Which of the times fall on any of the dates."""
        if dates not in self._shared:
            self._shared[dates] = np.array([bool(dates & own) for own in self.date_sets])
        return self._shared[dates][self.date_set_of]

    def arrays(self) -> TimeArrays:
        instance, weights = self._instance, self._instance.settings.weights
        on_campus = not instance.term.competition
        balance, spread = weights.day_balance * on_campus, weights.week_spread * on_campus
        day_sets, day_set_of = _distinct(slot.days for slot in self.slots)
        sides = {days: day_side(days) for days in day_sets}
        week_sets, week_set_of = _distinct(slot.weeks for slot in self.slots)
        even, crowding = instance.even_period_load, weights.crowded_periods * on_campus
        period_costs = costs(
            crowding * max(0, n - even) ** 2 // even for n in range(len(instance.events) + 2)
        )
        return TimeArrays(
            time_count=len(self.slots),
            time_days=ints(slot.days for slot in self.slots),
            time_start=self._start,
            time_end=self._end,
            time_first_day=ints(map(first_day, self.slots)),
            # A count of 0 tells the kernel that days cost nothing.
            day_set_count=len(day_sets) if balance or spread else 0,
            time_day_set=day_set_of,
            # The square of a student's imbalance is a sum over their classes and over pairs of them.
            day_single_cost=costs(balance * sides[days] ** 2 for days in day_sets),
            day_pair_cost=costs(
                2 * balance * sides[a] * sides[b] + spread * (a & b).bit_count()
                for a in day_sets
                for b in day_sets
            ),
            week_set_count=len(week_sets),
            time_week_set=week_set_of,
            weeks_nested=uint8s(a | b in (a, b) for a in week_sets for b in week_sets),
            weeks_disjoint=uint8s(not a & b for a in week_sets for b in week_sets),
            date_count=self.falls_on.shape[1],
            time_date_set=self.date_set_of,
            falls_on=self.falls_on.ravel(),
            period_step_cost=np.diff(period_costs),
        )

    def gaps(self) -> GapArrays:
        return compile_gaps(self._start, self._end, self.date_set_of, self.falls_on)


def _shape_first(slot: Slot) -> tuple[int, ...]:
    """A sort key that puts times of one shape together, so that an event's fall in one or two words."""
    return slot.weeks, slot.days.bit_count(), slot.end - slot.start, slot.dates, slot.days, slot.start


def _distinct(values: Iterable[_Hashed]) -> tuple[list[_Hashed], Ints]:
    """The distinct values, and for each value its place among them."""
    numbers: dict[_Hashed, int] = {}
    places = ints(numbers.setdefault(value, len(numbers)) for value in values)
    return list(numbers), places
