"""What the students' timetables cost. Totals only: no violation names a student."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from ttdb.model.keys import RequestKey, SectionKey
from ttdb.model.schedule import Violation
from ttdb.model.times import days_from_letters
from ttdb.problem.events import Event
from ttdb.problem.preferences import PreferenceSet
from ttdb.problem.relations import Slot, clash
from ttdb.scoring.timetable import Timetable

_MWF, _TR = days_from_letters("MWF"), days_from_letters("TR")


class Attendance(NamedTuple):
    request: RequestKey
    event: Event
    slot: Slot


def day_side(days: int) -> int:
    """1 for a time on MWF days alone, -1 for one on TR days alone, else 0."""
    return (days & ~_MWF == 0) - (days & ~_TR == 0)


class Students:
    """Who attends what in a schedule."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.instance = timetable, timetable.instance
        enrollments = timetable.schedule.enrollments
        # How many students take a course in each way.
        self._ways = Counter((course, codes) for (_, course), codes in enrollments.items())
        self.head_counts: Counter[SectionKey] = Counter()
        held: dict[tuple[str, tuple[str, ...]], list[tuple[Event, Slot]]] = {}
        for (course, codes), count in self._ways.items():
            sections = [SectionKey(course, code) for code in codes]
            self.head_counts.update(dict.fromkeys(sections, count))
            events = (event for key in sections for event in self.instance.events_of_section.get(key, ()))
            held[course, codes] = [
                (e, timetable.slots[e.index]) for e in events if e.index in timetable.slots
            ]
        self.weeks: dict[str, list[Attendance]] = {}
        for request, codes in enrollments.items():
            week = self.weeks.setdefault(request.student, [])
            for event, slot in held[request.course, codes]:
                week.append(Attendance(request, event, slot))

    def collide(self, one: Event, here: Slot, other: Event, there: Slot) -> bool:
        """Whether a student cannot attend both."""
        return (
            bool(here.dates & there.dates)
            and clash(here, there, self.instance.distances.walk(here.room, there.room))
            and (min(one.index, other.index), max(one.index, other.index)) not in self.instance.excused
        )

    def broken_group_preferences(self, student: str, event: Event) -> list[PreferenceSet]:
        time = self.timetable.placements[event.index].time
        return [
            preference
            for group in sorted(self.instance.term.students[student].groups)
            for preference in self.instance.preferences.of("group", group)
            if preference.broken_at(time, event.span)
        ]

    def violations(self) -> Iterator[Violation]:
        yield from self._enrollment_faults()
        yield from self._request_costs()
        yield from self._clashes()
        if not self.instance.term.competition:
            yield from self._group_costs()
            yield from self._week_costs()
            yield from self._uneven_sections()

    def _stake(self, request: RequestKey) -> int:
        demand = self.instance.demand
        return demand.stake(request) if request in demand.requests else 0

    def _enrollment_faults(self) -> Iterator[Violation]:
        demand = self.instance.demand
        for section, count in sorted(self.head_counts.items()):
            if section in demand.seats and count > demand.seats[section]:
                detail = f"{section} has {count} students and a limit of {demand.seats[section]}"
                yield Violation("hard", "section_limit", 0, detail)
        faults: Counter[tuple[str, str]] = Counter()
        partial = {way for way in self._ways if not demand.is_whole(*way)}
        for request, codes in self.timetable.schedule.enrollments.items():
            if request not in demand.requests:
                faults[request.course, "did not ask for it"] += 1
            elif partial and (request.course, codes) in partial:
                faults[request.course, "do not have one section of each component, with its parent"] += 1
            elif request in demand.ineligible:
                faults[request.course, "are not eligible"] += 1
        for (course, fault), count in sorted(faults.items()):
            yield Violation("hard", "enrollment", 0, f"{count} of the students in {course} {fault}")

    def _request_costs(self) -> Iterator[Violation]:
        demand, enrollments = self.instance.demand, self.timetable.schedule.enrollments
        unmet = Counter(
            (key.course, level) for key, level in demand.requests.items() if key not in enrollments
        )
        for (course, priority), count in sorted(unmet.items()):
            cost = count * demand.worth[priority]
            yield Violation("medium", f"{priority}_request", cost, f"{course}: {count} not met")
        moved = Counter(
            request.course
            for request, codes in demand.initial.items()
            if request in demand.requests and enrollments.get(request) != codes
        )
        for course, count in sorted(moved.items()):
            detail = f"{course}: {count} left their sections"
            yield Violation("soft", demand.perturbation_name, count * demand.perturbation_penalty, detail)

    def _clashes(self) -> Iterator[Violation]:
        """Outside ITC 2019 a clash costs what would be lost by dropping the lesser request."""
        competition, events = self.instance.term.competition, self.instance.events
        costs: Counter[tuple[int, int]] = Counter()
        counts: Counter[tuple[int, int]] = Counter()
        for week in self.weeks.values():
            for a, b in combinations(week, 2):
                if a.slot.days & b.slot.days and self.collide(a.event, a.slot, b.event, b.slot):
                    pair = min(a.event.index, b.event.index), max(a.event.index, b.event.index)
                    counts[pair] += 1
                    costs[pair] += (
                        competition.student
                        if competition
                        else min(self._stake(a.request), self._stake(b.request))
                    )
        for (first, second), count in sorted(counts.items()):
            detail = f"{events[first]} and {events[second]} clash for {count}"
            yield Violation("medium", "student_clash", costs[first, second], detail)

    def _group_costs(self) -> Iterator[Violation]:
        blocked: Counter[int] = Counter()
        unwelcome: Counter[int] = Counter()
        for student, week in self.weeks.items():
            for request, event, _ in week if self.instance.term.students[student].groups else ():
                broken = self.broken_group_preferences(student, event)
                blocked[event.index] += self._stake(request) * any(
                    preference.is_hard for preference in broken
                )
                unwelcome[event.index] += sum(not preference.is_hard for preference in broken)
        events, weight = self.instance.events, self.instance.settings.weights.group_preference
        for index, cost in sorted(blocked.items()):
            yield Violation("medium", "group_time", cost, f"{events[index]} meets when a group cannot")
        for index, count in sorted(unwelcome.items()):
            detail = f"{events[index]} meets when a group would rather not"
            yield Violation("soft", "group_preference", count * weight, detail)

    def _week_costs(self) -> Iterator[Violation]:
        weights = self.instance.settings.weights
        imbalance = crowding = 0
        alike = Counter(tuple(sorted([each.slot.days for each in week])) for week in self.weeks.values())
        for days, count in alike.items():
            imbalance += count * sum(map(day_side, days)) ** 2
            crowding += count * sum((a & b).bit_count() for a, b in combinations(days, 2))
        yield Violation(
            "soft", "day_balance", imbalance * weights.day_balance, "MWF against TR, all students"
        )
        yield Violation(
            "soft", "week_spread", crowding * weights.week_spread, "classes on one day, all students"
        )

    def _uneven_sections(self) -> Iterator[Violation]:
        shares, weight = self.instance.demand.fair_shares, self.instance.settings.weights.even_sections
        for section, count in sorted(self.head_counts.items()):
            if count > shares.get(section, count):
                detail = f"{section} has {count} students, and its share is {shares[section]}"
                yield Violation("soft", "even_sections", (count - shares[section]) * weight, detail)
