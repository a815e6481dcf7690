"""What the students' timetables cost. Totals only: no conflict names a student."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain, combinations, filterfalse
from operator import attrgetter
from typing import NamedTuple

from ttdb.model.conflicts import Conflict
from ttdb.model.keys import RequestKey, SectionKey
from ttdb.model.times import MINUTES_PER_DAY, bits, days_from_letters
from ttdb.problem.demand import SeatPool
from ttdb.problem.domains import Charge
from ttdb.problem.events import Event
from ttdb.problem.preferences import PreferenceSet
from ttdb.problem.relations import GAP_STEP_MINUTES, Slot, clash, clash_dates, may_meet
from ttdb.scoring.timetable import Timetable

_MWF, _TR = days_from_letters("MWF"), days_from_letters("TR")


class Attendance(NamedTuple):
    request: RequestKey
    event: Event
    slot: Slot


# Makes one of a tuple. A campus has some 100,000, and the usual constructor is twice as slow.
attendance: Callable[[tuple[RequestKey, Event, Slot]], Attendance] = partial(tuple.__new__, Attendance)


def day_side(days: int) -> int:
    """1 for a time on MWF days alone, -1 for one on TR days alone, else 0."""
    return (days & ~_MWF == 0) - (days & ~_TR == 0)


class Students:
    """Who attends what in a schedule."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.instance = timetable, timetable.instance
        enrollments = timetable.schedule.enrollments
        ways = list(zip(map(attrgetter("course"), enrollments), enrollments.values(), strict=True))
        # How many students take a course in each way.
        self._ways = Counter(ways)
        self.head_counts: Counter[SectionKey] = Counter()
        self.pool_counts: Counter[SeatPool] = Counter()
        held: dict[tuple[str, tuple[str, ...]], list[tuple[Event, Slot]]] = {}
        for (course, codes), count in self._ways.items():
            sections = [SectionKey(course, code) for code in codes]
            for section in sections:
                self.head_counts[section] += count
            for pool in self.instance.demand.pools_of(course, codes):
                self.pool_counts[pool] += count
            events = (event for key in sections for event in self.instance.events_of_section.get(key, ()))
            held[course, codes] = [
                (e, timetable.slots[e.index]) for e in events if e.index in timetable.slots
            ]
        self.weeks: dict[str, list[Attendance]] = {}
        for request, own in zip(enrollments, map(held.__getitem__, ways), strict=True):
            week = self.weeks.setdefault(request.student, [])
            for event, slot in own:
                week.append(attendance((request, event, slot)))

    @cached_property
    def unmet(self) -> list[RequestKey]:
        enrollments = self.timetable.schedule.enrollments
        return sorted(filterfalse(enrollments.__contains__, self.instance.demand.requests))

    def collide(self, one: Event, here: Slot, other: Event, there: Slot) -> bool:
        """Whether a student cannot attend both."""
        return (
            may_meet(here, there)
            and clash(here, there, self.instance.distances.walk(here.room, there.room))
            and (min(one.index, other.index), max(one.index, other.index)) not in self.instance.excused
        )

    def overlap_cost(self, one: Event, here: Slot, other: Event, there: Slot) -> int:
        """What a student pays for two events that are excused their clash, where other sections have none."""
        if (min(one.index, other.index), max(one.index, other.index)) not in self.instance.avoidable_overlaps:
            return 0
        walk = self.instance.distances.walk(here.room, there.room)
        return clash(here, there, walk) * self.instance.settings.weights.excused_overlap

    def overlap_charges(self, week: Sequence[Attendance]) -> list[Charge]:
        if not (involved := self.instance.overlapping_events):
            return []
        pairs = combinations([each for each in week if each.event.index in involved], 2)
        return [("excused_overlap", self.overlap_cost(a.event, a.slot, b.event, b.slot)) for a, b in pairs]

    def gap_cost(self, week: Iterable[Slot]) -> int:
        """What the waits between a student's classes cost, weekday by weekday."""
        weight = self.instance.settings.weights.student_gaps
        if not weight or self.instance.term.competition:
            return 0
        steps, busy_until = 0, dict[int, int]()
        for slot in sorted(week, key=lambda slot: slot.start):
            for day in bits(slot.days):
                steps += max(0, slot.start - busy_until.get(day, slot.start)) // GAP_STEP_MINUTES
                busy_until[day] = max(slot.end, busy_until.get(day, 0))
        return steps * weight

    def broken_group_preferences(self, student: str, event: Event) -> list[PreferenceSet]:
        time = self.timetable.placements[event.index].time
        return [
            preference
            for group in sorted(self.instance.term.students[student].groups)
            for preference in self.instance.preferences.of("group", group)
            if preference.broken_at(time, event.span)
        ]

    def clash_cost(self, one: RequestKey, other: RequestKey) -> int:
        """What a clash costs: outside ITC 2019, what would be lost by dropping the lesser request."""
        competition, stake = self.instance.term.competition, self.instance.demand.stake
        return competition.student if competition else min(stake(one), stake(other))

    def request_charges(self, request: RequestKey, sections: tuple[str, ...] | None) -> Iterator[Charge]:
        """What it costs that the request has these sections, or none."""
        demand = self.instance.demand
        if priority := demand.requests.get(request):
            if sections is None:
                yield f"{priority}_request", demand.worth[priority]
            if demand.initial.get(request, sections) != sections:
                yield demand.perturbation_name, demand.perturbation_penalty

    def group_charges(self, request: RequestKey, event: Event) -> list[Charge]:
        """What the event's time costs by the preferences of the student's groups."""
        term, weights = self.instance.term, self.instance.settings.weights
        if not term.students[request.student].groups or term.competition:
            return []
        hard = [each.is_hard for each in self.broken_group_preferences(request.student, event)]
        return [
            ("group_time", self.instance.demand.stake(request) * any(hard)),
            ("group_preference", weights.group_preference * hard.count(False)),
        ]

    def week_charges(self, days: Sequence[int]) -> list[Charge]:
        """What the shape of a week costs, given the days of each of its classes."""
        if self.instance.term.competition:
            return []
        weights = self.instance.settings.weights
        return [
            ("day_balance", sum(map(day_side, days)) ** 2 * weights.day_balance),
            ("week_spread", sum((a & b).bit_count() for a, b in combinations(days, 2)) * weights.week_spread),
        ]

    def unevenness_cost(self, section: SectionKey, head_count: int) -> int:
        if self.instance.term.competition:
            return 0
        over = head_count - self.instance.demand.fair_shares.get(section, head_count)
        return max(0, over) * self.instance.settings.weights.even_sections

    def conflicts(self) -> Iterator[Conflict]:
        yield from self._enrollment_faults()
        yield from self._request_costs()
        yield from self._clashes()
        yield from self._group_costs()
        yield from self._week_costs()
        yield from self._uneven_sections()

    def _enrollment_faults(self) -> Iterator[Conflict]:
        demand = self.instance.demand
        for section, count in sorted(self.head_counts.items()):
            if section in demand.seats and count > demand.seats[section]:
                detail = f"{section} has {count} students and a limit of {demand.seats[section]}"
                yield Conflict("hard", "section_limit", 0, detail)
        for pool, count in sorted(self.pool_counts.items()):
            if count > pool.limit:
                detail = f"{pool} have {count} students and share a limit of {pool.limit}"
                yield Conflict("hard", "section_limit", 0, detail)
        faults: Counter[tuple[str, str]] = Counter()
        broken = {way for way in self._ways if not demand.is_whole(*way)}
        enrollments = self.timetable.schedule.enrollments
        # Most schedules have no such fault, which shows without a look at each request.
        are_asked_for = len(enrollments) + len(self.unmet) == len(demand.requests)
        is_sound = are_asked_for and not (broken or demand.reserved or enrollments.keys() & demand.ineligible)
        for request, codes in () if is_sound else enrollments.items():
            if request not in demand.requests:
                faults[request.course, "did not ask for it"] += 1
            elif broken and (request.course, codes) in broken:
                faults[request.course, "do not have one section of each component, with its parent"] += 1
            elif request in demand.ineligible:
                faults[request.course, "are not eligible"] += 1
            elif demand.reserved and not all(
                demand.may_join(request.student, SectionKey(request.course, code)) for code in codes
            ):
                faults[request.course, "are in a section that is reserved for others"] += 1
        for (course, fault), count in sorted(faults.items()):
            yield Conflict("hard", "enrollment", 0, f"{count} of the students in {course} {fault}")

    def _request_costs(self) -> Iterator[Conflict]:
        demand, enrollments = self.instance.demand, self.timetable.schedule.enrollments
        costs: dict[tuple[bool, str, str], list[int]] = {}
        # A request that is met costs nothing, unless it has left the sections that it had.
        for request in chain(self.unmet, filter(enrollments.__contains__, demand.initial)):
            for name, cost in self.request_charges(request, enrollments.get(request)):
                costs.setdefault((name == demand.perturbation_name, request.course, name), []).append(cost)
        for (is_move, course, name), each in sorted(costs.items()):
            detail = f"{course}: {len(each)} {'left their sections' if is_move else 'not met'}"
            yield Conflict("soft" if is_move else "medium", name, sum(each), detail)

    def _clashes(self) -> Iterator[Conflict]:
        costs: dict[tuple[int, int], list[int]] = {}
        reach = self.instance.distances.longest_walk if self.weeks else 0
        for week in self.weeks.values():
            for (one, a, here), (other, b, there) in combinations(week, 2):
                if clash(here, there, reach) and self.collide(a, here, b, there):
                    pair = min(a.index, b.index), max(a.index, b.index)
                    costs.setdefault(pair, []).append(self.clash_cost(one, other))
        events, slots = self.instance.events, self.timetable.slots
        for (first, second), each in sorted(costs.items()):
            yield Conflict(
                "medium",
                "student_clash",
                sum(each),
                f"{events[first]} and {events[second]} clash for {len(each)}",
                meetings=events[first].meetings,
                others=events[second].meetings,
                dates=self.instance.calendar.listed(
                    clash_dates(slots[first], slots[second], MINUTES_PER_DAY)
                ),
            )

    def _group_costs(self) -> Iterator[Conflict]:
        costs: Counter[tuple[bool, int, str]] = Counter()
        for student, week in self.weeks.items():
            for request, event, _ in week if self.instance.term.students[student].groups else ():
                for name, cost in self.group_charges(request, event):
                    costs[name == "group_preference", event.index, name] += cost
        for (is_soft, index, name), cost in sorted(costs.items()):
            event = self.instance.events[index]
            detail = f"{event} meets when a group {'would rather not' if is_soft else 'cannot'}"
            yield Conflict("soft" if is_soft else "medium", name, cost, detail, meetings=event.meetings)

    def _week_costs(self) -> Iterator[Conflict]:
        costs: Counter[str] = Counter()
        alike = Counter(tuple(sorted([each.slot.days for each in week])) for week in self.weeks.values())
        for days, count in alike.items():
            for name, cost in self.week_charges(days):
                costs[name] += count * cost
        yield Conflict("soft", "day_balance", costs["day_balance"], "MWF against TR, all students")
        yield Conflict("soft", "week_spread", costs["week_spread"], "classes on one day, all students")
        weeks = self.weeks.values() if self.instance.settings.weights.student_gaps else ()
        gaps = sum(self.gap_cost(each.slot for each in week) for week in weeks)
        yield Conflict("soft", "student_gaps", gaps, "waits between classes, all students")
        weeks = self.weeks.values() if self.instance.overlapping_events else ()
        overlaps = sum(cost for week in weeks for _, cost in self.overlap_charges(week))
        yield Conflict("soft", "excused_overlap", overlaps, "parts of a course held at once, all students")

    def _uneven_sections(self) -> Iterator[Conflict]:
        shares = self.instance.demand.fair_shares
        for section, count in sorted(self.head_counts.items()):
            if cost := self.unevenness_cost(section, count):
                detail = f"{section} has {count} students, and its share is {shares[section]}"
                yield Conflict("soft", "even_sections", cost, detail)
