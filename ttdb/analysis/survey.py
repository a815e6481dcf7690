"""Prices every time and room of one event at once, with its students left in their sections.

A place costs a part for its time, a part for its room, and a part for the events near it in time. That last
depends on the room only through the walks from its building, so it is priced once for all rooms that leave
the same events out of reach.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

from ttdb.analysis.evaluation import MoveEvaluator
from ttdb.model.conflicts import Conflict
from ttdb.model.keys import RequestKey, RoomKey
from ttdb.model.moves import Survey, SurveyCell
from ttdb.model.schedule import Placement
from ttdb.model.times import MINUTES_PER_DAY, Time
from ttdb.problem.constraints import PairConstraint
from ttdb.problem.domains import Charge
from ttdb.problem.events import Event
from ttdb.problem.relations import Slot, clash, pair_holds

_ROOM_CLASH = frozenset({"room_clash"})


def survey(
    evaluator: MoveEvaluator, event: Event, among: Sequence[RoomKey] | None = None, days: int = 0
) -> Survey:
    """The event's offered times and its present one, each with every room of the term.

    `among` narrows it to some rooms, and `days` to the times that fall on one of those.
    """
    working, instance = evaluator.working, evaluator.working.instance
    now = working.placement(event)
    times = sorted({*instance.domains.offered_times(event), *([now.time] if now else [])})
    times = [time for time in times if not days or time.days & days]
    if not times:
        return {}
    rooms: list[RoomKey | None] = (
        [*(sorted(instance.term.rooms) if among is None else among)] if event.needs_room else [None]
    )
    with working.trying({event: Placement(times[0], None)}):
        pricer = _RowPricer(evaluator, event, now, {*rooms, now and now.room})
    with working.trying({event: None}):
        if now:
            present = pricer.row(now.time, [now.room], 0)[now.room].cost_change
        else:
            present = _total(evaluator.costs.of_constraints([event]))
        return {time: pricer.row(time, rooms, present + evaluator.unplaced_cost(event)) for time in times}


class _RowPricer:
    """The prices of an event's rooms at any time. It is made with the event placed, and used without."""

    def __init__(
        self, evaluator: MoveEvaluator, event: Event, now: Placement | None, rooms: set[RoomKey | None]
    ) -> None:
        self._working, self._costs, self._event, self._now = evaluator.working, evaluator.costs, event, now
        working, instance = self._working, self._working.instance
        domains, slots = instance.domains, working.timetable.slots
        # How many students have each week: the days of their other classes, and how often they have this one.
        self._weeks: Counter[tuple[tuple[int, ...], int]] = Counter()
        self._requests: list[RequestKey] = []
        # The slots of each student's other classes, if waits between them cost anything.
        self._other_slots: list[list[Slot]] = []
        # What a clash with each other event would cost, and who would have it.
        self._clash_costs: Counter[int] = Counter()
        self._shared: defaultdict[int, set[str]] = defaultdict(set)
        for student in working.attending(event):
            week = working.attendances(student, working.seats[student])
            own, rest = [a for a in week if a.event is event], [a for a in week if a.event is not event]
            self._weeks[tuple(sorted(each.slot.days for each in rest)), len(own)] += 1
            self._requests += [each.request for each in own if instance.term.students[student].groups]
            if instance.settings.weights.student_gaps:
                self._other_slots.append([each.slot for each in rest])
            for one, other in [*combinations(own, 2), *((a, b) for a in own for b in rest)]:
                # Two events that are excused don't collide even in one slot.
                if other.event is event or working.students.collide(
                    event, other.slot, other.event, other.slot
                ):
                    self._clash_costs[other.event.index] += working.students.clash_cost(
                        one.request, other.request
                    )
                    self._shared[other.event.index].add(student)
                elif cost := working.students.overlap_cost(event, other.slot, other.event, other.slot):
                    self._clash_costs[other.event.index] += cost
                    self._shared.setdefault(other.event.index, set())
        self._week_costs: dict[int, int] = {}

        self._pairs = [
            (pair, slots[index])
            for pair in instance.pair_constraints_of.get(event.index, ())
            if (index := pair.second if pair.first == event.index else pair.first) in slots
        ]
        # Rooms in one building are alike to other events, but for those that a constraint may compare.
        compared = {there.room for pair, there in self._pairs if pair.kind.endswith("Room")}
        firsts: dict[object, RoomKey | None] = {}
        self._stand_in = {
            room: firsts.setdefault(room.building if room and room not in compared else room, room)
            for room in rooms
        }
        self._walks = {
            there: {room: instance.distances.walk(room, there) for room in firsts.values()}
            for there in {slots[index].room for index in self._shared}
        }
        self._longest_walks = {there: max(walks.values()) for there, walks in self._walks.items()}
        self._rooms = {
            room: (
                _kinds(domains.room_conflicts(event, room) if room else ()),
                _total(domains.room_charges(event, room) if room else ()),
                bool(room and domains.depends_on_time(room)),
            )
            for room in rooms
        }

    def row(self, time: Time, rooms: list[RoomKey | None], present: int) -> dict[RoomKey | None, SurveyCell]:
        """The cells of one time, with `present` taken off each cost."""
        event, instance = self._event, self._working.instance
        domains, slot = instance.domains, instance.slot(event, time)
        own_cost = _total(domains.charges(event, Placement(time, None)))
        time_cost = self._time_cost(time) - present
        taken = self._working.timetable.taken_rooms(event, slot, filter(None, rooms))
        parts = self._neighbour_parts(time, {self._stand_in[room] for room in rooms})
        row = {}
        for room in rooms:
            kinds, cost, clashing = parts[self._stand_in[room]]
            room_kinds, room_cost, has_hours = self._rooms[room]
            if room and has_hours:
                kinds |= _kinds(domains.closures(event, time, room))
                room_cost = _total(domains.charges(event, Placement(time, room))) - own_cost
            if room and room in taken:
                kinds |= _ROOM_CLASH
            row[room] = SurveyCell(kinds | room_kinds, cost + time_cost + own_cost + room_cost, clashing)
        return row

    def _time_cost(self, time: Time) -> int:
        """What the time costs in crowded periods, in the shapes of students' weeks and to their groups."""
        students, placement = self._working.students, Placement(time, None)
        if time.days not in self._week_costs:
            self._week_costs[time.days] = sum(
                count
                * (
                    _total(students.week_charges(rest + (time.days,) * own))
                    - _total(students.week_charges(rest))
                )
                for (rest, own), count in self._weeks.items()
            )
        with self._working.trying({self._event: placement}):
            groups = sum(_total(students.group_charges(request, self._event)) for request in self._requests)
        slot = self._working.instance.slot(self._event, time)
        gaps = sum(students.gap_cost([*rest, slot]) - students.gap_cost(rest) for rest in self._other_slots)
        crowding = self._costs.crowding_change([self._now], [placement])
        return self._week_costs[time.days] + groups + gaps + crowding

    def _neighbour_parts(self, time: Time, rooms: set[RoomKey | None]) -> dict[RoomKey | None, SurveyCell]:
        """For each room, the part that other events have in its cell: constraints and students' clashes."""
        event, working, timetable = self._event, self._working, self._working.timetable
        slot = working.instance.slot(event, time)
        overlapping, near = [], []
        for index in self._shared:
            there = timetable.slots.get(index, slot)
            if clash(slot, there):
                overlapping.append(index)
            elif clash(slot, there, self._longest_walks.get(there.room, 0)):
                near.append((index, there, self._walks[there.room]))
        always = frozenset[str]().union(*(self._shared[index] for index in overlapping))
        always_cost = sum(self._clash_costs[index] for index in overlapping)
        time_kinds = _kinds(working.instance.domains.time_conflicts(event, time))
        pairs = [(pair, there) for pair, there in self._pairs if _depends_on_room(pair, slot, there)]
        by_holding: dict[tuple[bool, ...], tuple[frozenset[str], int]] = {}
        parts = {}
        for room in rooms:
            here = working.instance.slot(event, time, room)
            holding = (room is None, *(timetable.holds(pair, here, there) for pair, there in pairs))
            if holding not in by_holding:
                with working.trying({event: Placement(time, room)}):
                    kinds = time_kinds | _kinds(timetable.rule_conflicts(event, time, room))
                    by_holding[holding] = kinds, always_cost + _total(self._costs.of_constraints([event]))
            kinds, cost = by_holding[holding]
            late = [index for index, there, walks in near if clash(slot, there, walks[room])]
            clashing = always.union(*(self._shared[index] for index in late)) if late else always
            parts[room] = SurveyCell(kinds, cost + sum(self._clash_costs[index] for index in late), clashing)
        return parts


def _depends_on_room(pair: PairConstraint, here: Slot, there: Slot) -> bool:
    near, far = (pair_holds(pair.kind, pair.minutes, here, there, walk) for walk in (0, MINUTES_PER_DAY))
    return near != far or pair.kind.endswith("Room")


def _kinds(conflicts: Iterable[Conflict]) -> frozenset[str]:
    return frozenset(conflict.kind for conflict in conflicts)


def _total(charges: Iterable[Charge]) -> int:
    return sum(cost for _, cost in charges)
