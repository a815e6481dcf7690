"""A term's final examinations as an `ExamInstance`, and the way between its numbers and the term's keys."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, pairwise, product

from ttdb.model.bookings import FixedUse
from ttdb.model.exams import ExamPlace, ExamRule, MatrixRow
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.plurals import some
from ttdb.model.schedule import Schedule
from ttdb.model.term import Term
from ttdb.problem.distances import Distances
from ttdb.problem.exams.availability import ExamAvailability
from ttdb.problem.exams.instance import (
    Assignment,
    ExamConstraint,
    ExamInstance,
    ExamRoom,
    ExamSolution,
    Period,
    Sitting,
)
from ttdb.problem.exams.matrix import matrix_rows
from ttdb.problem.exams.roster import Roster, Rosters
from ttdb.problem.habits import FITTED_TYPES
from ttdb.settings import ExamWeights

# What ITC 2007 charges beside the weights in a problem's file. Nothing else costs anything.
_COMPETITION = {"period_penalty": 1, "room_penalty": 1, "spread": 1}
_ALWAYS_KEPT = ("unplaced", "moved_period", "moved_room")


class Finals:
    """A term's exams. `held` is the timetable that is being judged or repaired, if there is one.

    The matrix holds for an exam unless that timetable has it in another period.
    """

    def __init__(
        self,
        term: Term,
        schedule: Schedule,
        uses: Iterable[FixedUse],
        weights: ExamWeights,
        matrix: Sequence[MatrixRow] = (),
        held: Mapping[str, ExamPlace] | None = None,
    ) -> None:
        self.term, self.matrix, self._held = term, tuple(matrix), held or {}
        self.rosters = Rosters(term, schedule)
        self.exams, self.warnings = self.rosters.exams, self.rosters.warnings
        self.periods = sorted(term.exam_periods, key=lambda period: (period.position, period))
        self._period_at = {(p.day, p.start, p.position): number for number, p in enumerate(self.periods)}
        capacities = self._capacities()
        self.rooms = list(capacities)
        self.room_index = {key: number for number, key in enumerate(self.rooms)}
        self._suitable: dict[tuple[str, frozenset[str]], frozenset[int]] = {}
        available = ExamAvailability(term, self.periods, uses)
        self.instance = ExamInstance(
            [self._sitting(exam, available) for exam in self.exams],
            [Period(str(p), p.day.toordinal(), p.end - p.start, term.exam_periods[p]) for p in self.periods],
            self._exam_rooms(capacities),
            self.rosters.student_groups(),
            self._weights(weights),
            closed={
                (self.room_index[room], period): reason
                for (room, period), reason in available.closed.items()
                if room in self.room_index
            },
            walk=Distances(term).between,
            is_competition=bool(term.exam_competition),
        )
        for rule in term.exam_rules:
            self._apply(rule)
        # The period of each exam that follows the matrix.
        self.by_matrix = self._matrix_periods()
        self.instance.constraints += self._professors_apart()

    def solution(self, places: Mapping[str, ExamPlace]) -> ExamSolution:
        """The places whose exam, period and rooms are still there, with seats for today's students."""
        found = {}
        for code, ((day, start, _, position), seats) in places.items():
            exam, period = self.rosters.index.get(code), self._period_at.get((day, start, position))
            if exam is None or period is None or not all(room in self.room_index for room, _ in seats):
                continue
            numbered = tuple(sorted((self.room_index[room], count) for room, count in seats))
            if sum(count for _, count in seats) != self.exams[exam].size:
                numbered = self.instance.seat(exam, [room for room, _ in numbered])
            found[exam] = Assignment(period, numbered)
        return found

    def place(self, assignment: Assignment) -> ExamPlace:
        seats = sorted((self.rooms[room], count) for room, count in assignment.seats)
        return ExamPlace(self.periods[assignment.period], tuple(seats))

    def to_search(self) -> ExamInstance:
        """The instance with its exams bound to the matrix, and anchored to the timetable that is repaired."""
        instance, initial = self.instance, self.solution(self._held)
        exams = [replace(each, initial=initial.get(number)) for number, each in enumerate(instance.exams)]
        for exam, period in self.by_matrix.items():
            others = (number for number in range(len(self.periods)) if number != period)
            reason = f"the matrix puts it in {self.periods[period]}"
            exams[exam] = replace(exams[exam], barred=dict.fromkeys(others, reason))
        for exam, room in self._keeping_their_rooms(initial):
            # In a repair, others may be there already.
            is_alone = exams[exam].is_exclusive or not initial
            exams[exam] = replace(
                exams[exam], rooms=frozenset([room]), uses_all_rooms=True, is_exclusive=is_alone
            )
        return replace(instance, exams=exams)

    def _weights(self, weights: ExamWeights) -> ExamWeights:
        if not self.term.exam_competition:
            return weights
        nothing = {name: value * (name in _ALWAYS_KEPT) for name, value in weights}
        return weights.model_copy(update=nothing | _COMPETITION | self.term.exam_competition)

    def _capacities(self) -> dict[RoomKey, int]:
        """The rooms that exams may use. One of unknown size holds the classes that meet in it."""
        term, found = self.term, {}
        sizes = grouped((exam.own_room, exam.size) for exam in self.exams if len(set(exam.times)) == 1)
        for key in sorted(term.rooms, key=lambda key: (len(key.room) * bool(term.exam_competition), key)):
            room, use = term.rooms[key], term.exam_rooms.get(key)
            if use and use.capacity is not None:
                capacity = use.capacity
            else:
                capacity = room.capacity or 0
                capacity = capacity if room.has_real_capacity else max([capacity, *sizes[key]])
            if capacity or term.exam_competition:
                found[key] = capacity
        return found

    def _exam_rooms(self, capacities: dict[RoomKey, int]) -> list[ExamRoom]:
        term, parts = self.term, dict[RoomKey, list[int]]()
        for key, number in self.room_index.items():
            whole, seen = key, {key}
            while (whole := RoomKey(key.building, term.rooms[whole].part_of)) in term.rooms.keys() - seen:
                parts.setdefault(whole, []).append(number)
                seen.add(whole)
        penalties = {key: use.penalty for key, use in term.exam_rooms.items()}
        return [
            ExamRoom(str(key), capacity, key.building, penalties.get(key, 0), tuple(parts.get(key, ())))
            for key, capacity in capacities.items()
        ]

    def _sitting(self, exam: Roster, available: ExamAvailability) -> Sitting:
        term, own = self.term, self.room_index.get(exam.own_room) if exam.own_room else None
        owners = {d for key in exam.classes for d in term.lineage(term.courses[key.course].department)}
        wanted = exam.row.room_type.casefold(), frozenset(owners)
        if wanted not in self._suitable:
            self._suitable[wanted] = frozenset(
                n for key, n in self.room_index.items() if self._suits(key, *wanted)
            )
        rooms = self._suitable[wanted]
        if (
            own is not None
            and own not in rooms
            and wanted[0] in ("", term.rooms[self.rooms[own]].type.casefold())
        ):
            rooms |= {own}
        barred, unwelcome = available.of(exam)
        return Sitting(
            exam.code,
            exam.size,
            exam.row.minutes or 0,
            exam.row.spacing,
            exam.needs_room,
            rooms,
            barred=barred,
            unwelcome=unwelcome,
            own_room=own,
        )

    def _suits(self, key: RoomKey, room_type: str, owners: frozenset[str]) -> bool:
        """Whether an exam may have a room that is not its class's. One in `exam_rooms` is open to all."""
        room = self.term.rooms[key]
        if room_type and room.type.casefold() != room_type:
            return False
        is_fitted = not room_type and room.type.casefold() in FITTED_TYPES
        is_kept = room.capacity is None or room.unlisted or room.department not in {"", *owners}
        return key in self.term.exam_rooms or not (is_fitted or is_kept)

    def _apply(self, rule: ExamRule) -> None:
        groups = [self.rosters.named(name) for name in rule.exams]
        if lost := [name for name, group in zip(rule.exams, groups, strict=True) if not group]:
            self.warnings.append(f"A rule '{rule.kind}' names {some(lost)}, with no exam in this term.")
        numbers = list(dict.fromkeys(number for group in groups for number in group))
        constraints, exams = self.instance.constraints, self.instance.exams
        if rule.kind == "order":
            pairs = (pair for early, late in pairwise(filter(None, groups)) for pair in product(early, late))
            constraints += [ExamConstraint(a, "before", b) for a, b in pairs if a != b]
        elif rule.kind == "together" or rule.kind == "apart":
            constraints += [ExamConstraint(a, rule.kind, b) for a, b in combinations(numbers, 2)]
        else:
            for number in numbers:
                exams[number] = self._limited(exams[number], rule)

    def _limited(self, exam: Sitting, rule: ExamRule) -> Sitting:
        if rule.kind == "alone":
            return replace(exam, is_exclusive=True)
        is_pin = rule.kind == "pin"
        if rule.names_time:
            reason = "it is pinned to another period" if is_pin else "a rule 'never' keeps it out"
            ruled_out = {n: reason for n, period in enumerate(self.periods) if rule.covers(period) != is_pin}
            exam = replace(exam, barred=exam.barred | ruled_out)
        rooms = frozenset(self.room_index[key] for key in rule.rooms if key in self.room_index)
        if rule.rooms and is_pin:
            return replace(exam, rooms=rooms, uses_all_rooms=True, needs_room=True)
        return replace(exam, rooms=(exam.rooms or frozenset()) - rooms) if rooms else exam

    def _matrix_periods(self) -> dict[int, int]:
        found, refused = {}, []
        for exam, row in matrix_rows(self.matrix, self.exams).items():
            period, held = (
                self._period_at.get((row.exam_day, row.exam_start, 0)),
                self._held.get(self.exams[exam].code),
            )
            if period is None or (held and held.period[:2] != self.periods[period][:2]):
                continue
            if reason := self.instance.why_barred(exam, period):
                refused.append(f"{self.exams[exam].code} ({reason})")
            else:
                found[exam] = period
        for constraint in self.instance.constraints:
            pair = constraint.first, constraint.second
            if set(pair) <= found.keys() and not constraint.holds(*(found[exam] for exam in pair)):
                refused.append(
                    f"{self.exams[constraint.second].code} (a rule with {self.exams[pair[0]].code})"
                )
                del found[constraint.second]
        if refused:
            self.warnings.append(
                f"These exams cannot have the period that the matrix gives them: {some(refused)}."
            )
        return found

    def _keeping_their_rooms(self, initial: ExamSolution) -> Iterator[tuple[int, int]]:
        """Of the exams that the matrix puts in one room at once, the largest keeps it."""
        instance, exams = self.instance, self.instance.exams
        taken = {(room, period) for room, period in instance.closed}
        pinned = {room for each in exams if each.uses_all_rooms for room in each.rooms or ()}
        for exam, period in sorted(self.by_matrix.items(), key=lambda item: -exams[item[0]].size):
            sitting, room = exams[exam], exams[exam].own_room
            if room is None or room in pinned or room not in (sitting.rooms or ()) or not sitting.needs_room:
                continue
            floor = {(each, period) for each in (room, *instance.rooms[room].parts)}
            fits = sitting.size * sitting.spacing <= instance.rooms[room].capacity
            if fits and taken.isdisjoint(floor) and (exam not in initial or initial[exam].rooms == {room}):
                taken |= floor
                yield exam, room

    def _professors_apart(self) -> Iterator[ExamConstraint]:
        """Nobody has two exams at once, unless rules or the matrix say so, or there are too few periods."""
        instance = self.instance
        joined = {number: {number} for number in range(len(self.exams))}
        for a, kind, b, _ in instance.constraints:
            if kind == "together":
                joined |= dict.fromkeys(both := joined[a] | joined[b], both)

        def periods(exam: int) -> set[int]:
            if fixed := {self.by_matrix[each] for each in joined[exam] if each in self.by_matrix}:
                return fixed
            every = range(len(self.periods))
            return {p for p in every if not any(instance.why_barred(each, p) for each in joined[exam])}

        theirs = grouped((code, n) for n, exam in enumerate(self.exams) for code in exam.professors)
        for code, exams in sorted(theirs.items()):
            choices = {exam: periods(exam) for exam in exams} if len(exams) > 1 else {}
            if len(set().union(*choices.values())) < len({min(joined[exam]) for exam in choices}):
                choices = {exam: own for exam, own in choices.items() if len(own) >= len(exams)}
            reason = f"{self.term.professors[code].name or code} has both"
            for a, b in combinations(choices, 2):
                if b not in joined[a] and len(choices[a] | choices[b]) > 1:
                    yield ExamConstraint(a, "apart", b, reason)
