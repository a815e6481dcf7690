"""Turns an examination instance into arrays, and the arrays' timetables back."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ttdb.engine.exams.parameters import EXAM_PARAMS
from ttdb.engine.exams.problem import UNPLACED, WORD, ExamProblem
from ttdb.engine.exams.rooms import RoomValues, full_load
from ttdb.engine.exams.state import ExamValues
from ttdb.engine.runtime.arrays import Bytes, Ints, costs, flatten, ints, offsets_of, uint8s
from ttdb.model.grouping import grouped
from ttdb.problem.domains import Charge
from ttdb.problem.exams.instance import Assignment, ExamInstance, ExamSolution


class CompiledExams:
    """An instance, and the problem that the kernel sees."""

    def __init__(self, instance: ExamInstance) -> None:
        self._instance, self._exams = instance, range(len(instance.exams))
        self._periods, finder = range(len(instance.periods)), RoomValues(instance)
        self._values_of = [finder.of(exam) for exam in self._exams]
        self._values = [value for values in self._values_of for value in values]
        rooms, neighbours, rings = self._rooms(), self._neighbours(), self._rings()
        is_allowed = self._allowed(rooms["capacity"], rings)
        hardness = np.diff(neighbours["neighbour_offsets"]) + ints(each.size for each in instance.exams)
        order = np.argsort(-hardness / np.maximum(1, is_allowed.sum(axis=1)), kind="stable")
        placeable = ints(exam for exam in order if is_allowed[exam].any())
        self.problem = ExamProblem(
            exam_count=len(self._exams),
            period_count=len(self._periods),
            placeable_count=len(placeable),
            placeable=placeable,
            is_allowed=is_allowed.ravel(),
            next_together=rings,
            shifts=EXAM_PARAMS.shifts if instance.is_competition else EXAM_PARAMS.soft_shifts,
            **rooms,
            **neighbours,
            **self._period_costs(),
            **self._orders(),
            **self._days(),
        )

    def initial_values(self) -> ExamValues:
        """Where a repair finds the exams, as far as those places are still theirs to take."""
        period, value = np.full((2, len(self._exams)), UNPLACED, np.int32)
        for exam, sitting in enumerate(self._instance.exams):
            for index, each in enumerate(self._values_of[exam]):
                if sitting.initial and {room for room, _ in each.seats} == sitting.initial.rooms:
                    period[exam], value[exam] = (
                        sitting.initial.period,
                        self.problem.value_offsets[exam] + index,
                    )
        return ExamValues(period, value)

    def to_solution(self, values: ExamValues) -> ExamSolution:
        return {
            exam: Assignment(int(values.period[exam]), self._values[values.value[exam]].seats)
            for exam in self._exams
            if values.period[exam] != UNPLACED
        }

    def _rooms(self) -> dict[str, Any]:
        instance, loads = self._instance, [value.loads for value in self._values]
        lengths, length_of = np.unique(ints(each.minutes for each in instance.exams), return_inverse=True)
        return {
            "room_count": len(instance.rooms),
            "value_offsets": offsets_of(self._values_of),
            "value_cost": costs(value.cost for value in self._values),
            "load_offsets": offsets_of(loads),
            "load_room": ints(room for each in loads for room, _ in each),
            "load": costs(load for each in loads for _, load in each),
            "capacity": costs(
                0 if (number, period) in instance.closed else full_load(room.capacity)
                for period in self._periods
                for number, room in enumerate(instance.rooms)
            ),
            "exam_size": ints(each.size for each in instance.exams),
            "length_count": len(lengths),
            "exam_length": length_of.astype(np.int32),
            "mixed_lengths": instance.weights.mixed_lengths,
        }

    def _allowed(self, capacity: Any, rings: Ints) -> Bytes:
        """Exam by period: it is not barred, it has a room that is open, and so do those held with it."""
        is_open = (capacity > 0).reshape(len(self._periods), len(self._instance.rooms))
        allowed = np.zeros((len(self._exams), len(self._periods)), np.uint8)
        for exam, values in enumerate(self._values_of):
            for value in values:
                allowed[exam] |= is_open[:, [room for room, _ in value.loads]].all(axis=1)
                if allowed[exam].all():
                    break
            allowed[exam] &= uint8s(not self._instance.why_barred(exam, period) for period in self._periods)
        for exam in np.flatnonzero(allowed.any(axis=1)).tolist():
            for other in _ring(rings, exam):
                if (common := allowed[exam] & allowed[other]).any():
                    allowed[exam] = common
        return allowed

    def _neighbours(self) -> dict[str, Any]:
        instance, shared = self._instance, self._instance.shared_students
        apart = {
            (min(a, b), max(a, b)) for a, kind, b, _ in instance.constraints if kind == "apart" and a != b
        }
        pairs = sorted(shared.keys() | apart)
        first, second = np.array(pairs, np.int32).reshape(-1, 2).T
        owner, other = np.concatenate([first, second]), np.concatenate([second, first])
        order, words = np.argsort(owner, kind="stable"), len(self._exams) // WORD + 1
        bits = np.zeros(len(self._exams) * words, np.int64)
        np.bitwise_or.at(bits, owner * words + other // WORD, np.int64(1) << (other % WORD).astype(np.int64))
        return {
            "neighbour_offsets": np.searchsorted(owner[order], range(len(self._exams) + 1)).astype(np.int32),
            "neighbour": other[order],
            "neighbour_students": np.tile(ints(shared[pair] for pair in pairs), 2)[order],
            "must_be_apart": np.tile(uint8s(instance.is_competition or p in apart for p in pairs), 2)[order],
            "word_count": words,
            "neighbour_bits": bits,
        }

    def _rings(self) -> Ints:
        following = ints(self._exams)
        for a, kind, b, _ in self._instance.constraints:
            # Trading their successors joins two rings.
            if kind == "together" and b not in (a, *_ring(following, a)):
                following[a], following[b] = following[b], following[a]
        return following

    def _period_costs(self) -> dict[str, Any]:
        instance, periods = self._instance, self._periods
        rows = [[_total(instance.pair_charges(one, other)) for other in periods] for one in periods]
        windows = [[period, *np.flatnonzero(row)] for period, row in enumerate(rows)]
        return {
            "base_cost": costs(_total(instance.period_charges(e, p)) for e in self._exams for p in periods),
            "pair_cost": costs(cost for row in rows for cost in row),
            "window_start": ints(map(min, windows)),
            "window_end": ints(max(window) + 1 for window in windows),
        }

    def _orders(self) -> dict[str, Any]:
        ordered = [(a, b) for a, kind, b, _ in self._instance.constraints if kind == "before" and a != b]
        others = grouped([*((a, (b, 1)) for a, b in ordered), *((b, (a, -1)) for a, b in ordered)])
        lists = [others[exam] for exam in self._exams]
        return {
            "order_offsets": offsets_of(lists),
            "order_other": ints(other for each in lists for other, _ in each),
            "order_sign": ints(sign for each in lists for _, sign in each),
        }

    def _days(self) -> dict[str, Any]:
        instance, weight = self._instance, self._instance.weights.three_in_a_day
        busy = [exams for exams in sorted(instance.students) if weight and len(exams) > 2]
        groups = grouped((exam, number) for number, exams in enumerate(busy) for exam in exams)
        days, day_of = np.unique(ints(period.day for period in instance.periods), return_inverse=True)
        return {
            "group_offsets": offsets_of(groups[exam] for exam in self._exams),
            "group": flatten(groups[exam] for exam in self._exams),
            "group_size": ints(instance.students[exams] for exams in busy),
            "group_exam_offsets": offsets_of(busy),
            "group_exam": flatten(busy),
            "day_count": len(days),
            "period_day": day_of.astype(np.int32),
            "three_in_a_day": weight,
        }


def _ring(following: Ints, exam: int) -> Iterator[int]:
    """The other exams of one's ring."""
    other = following[exam]
    while other != exam:
        yield int(other)
        other = following[other]


def _total(charges: list[Charge]) -> int:
    return sum(cost for _, cost in charges)
