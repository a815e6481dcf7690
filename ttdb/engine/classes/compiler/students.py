"""Courses as trees of sections, and the requests that could be met."""

from collections import Counter
from functools import cache
from itertools import compress, filterfalse, pairwise
from operator import attrgetter

import numpy as np

from ttdb.engine.classes.compiler.times import TimeIndex
from ttdb.engine.classes.problem import NO_POOL, NO_SECTION, StudentArrays
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.arrays import Bytes, Costs, Ints, costs, flatten, ints, offsets, offsets_of, uint8s
from ttdb.model.grouping import grouped
from ttdb.model.keys import SectionKey
from ttdb.model.term import Enrollments
from ttdb.problem.demand import Components
from ttdb.problem.instance import Instance

_MOST_SEATS = 2**31 - 1


class StudentIndex:
    """The numbering of the sections and the requests."""

    def __init__(self, instance: Instance) -> None:
        self._instance, demand = instance, instance.demand
        self._courses = {course: number for number, course in enumerate(demand.offers)}
        # By course, configuration and component.
        self._trees = [[self._parents_first(c) for c in offer.values()] for offer in demand.offers.values()]
        self._components = [keys for tree in self._trees for components in tree for keys in components]
        self.sections = [key for keys in self._components for key in keys]
        self._number = {key: number for number, key in enumerate(self.sections, 1)}
        unoffered = (key for key in demand.requests if key.course not in self._courses)
        # The requests that cannot be met.
        self._hopeless = demand.ineligible.union(unoffered if demand.wanted.keys() - self._courses else ())
        hopeful = filterfalse(self._hopeless.__contains__, demand.requests)
        self.requests = sorted(hopeful if self._hopeless else demand.requests)
        self._course_of = ints(map(self._courses.__getitem__, map(attrgetter("course"), self.requests)))
        self.variable_offsets = offsets(ints(max(map(len, tree)) for tree in self._trees)[self._course_of])

    def _parents_first(self, components: Components) -> list[list[SectionKey]]:
        sections = self._instance.term.sections

        def ancestors(key: SectionKey) -> int:
            count = 0
            while sections[key].parent and count <= len(components):
                key, count = SectionKey(key.course, sections[key].parent), count + 1
            return count

        return sorted(components.values(), key=lambda keys: (max(map(ancestors, keys)), len(keys)))

    def section_values(self, enrollments: Enrollments) -> Ints:
        """The sections of each request that is properly enrolled, parents first."""
        section_values = np.full(self.variable_offsets[-1], NO_SECTION, np.int32)
        known: dict[tuple[str, tuple[str, ...]], list[int]] = {}
        for request, first in zip(self.requests if enrollments else (), self.variable_offsets, strict=False):
            if codes := enrollments.get(request):
                if (request.course, codes) not in known:
                    whole = self._instance.demand.is_whole(request.course, codes)
                    numbers = sorted(
                        self._number[SectionKey(request.course, code)] for code in codes if whole
                    )
                    known[request.course, codes] = numbers
                numbers = known[request.course, codes]
                section_values[first : first + len(numbers)] = numbers
        return section_values

    def enrollments(self, section_values: Ints) -> Enrollments:
        codes = ["", *(key.section for key in self.sections)]
        firsts, lengths = self.variable_offsets[:-1], np.diff(self.variable_offsets)
        # A row for each depth, with each request's section there.
        by_depth = [
            np.where(depth < lengths, section_values.take(firsts + depth, mode="clip"), NO_SECTION).tolist()
            for depth in range(lengths.max(initial=1))
        ]

        @cache
        def named(*own: int) -> tuple[str, ...]:
            return tuple(sorted(codes[number] for number in own if number != NO_SECTION))

        pairs = zip(self.requests, map(named, *by_depth), strict=True)
        return dict(compress(pairs, (section_values[firsts] != NO_SECTION).tolist()))

    def arrays(self, times: TimeIndex) -> StudentArrays:
        instance, demand, term = self._instance, self._instance.demand, self._instance.term
        weights, requests = instance.settings.weights, self.requests
        events = {key: [e.index for e in instance.events_of_section.get(key, ())] for key in self.sections}
        most_events = ints(
            max(sum(max(len(events[key]) for key in keys) for keys in components) for components in tree)
            for tree in self._trees
        )
        seat_offsets = offsets(most_events[self._course_of])
        seat_request = np.repeat(ints(range(len(requests))), most_events[self._course_of])
        request_counts = Counter(map(attrgetter("student"), requests))
        request_offsets = offsets(request_counts.values())
        request_student = np.repeat(ints(range(len(request_counts))), np.diff(request_offsets))
        has_initial = costs(map(demand.initial.__contains__, requests)) if demand.initial else 0
        worth = costs(map(demand.worth.__getitem__, map(demand.requests.__getitem__, requests)))
        perturbation = np.zeros_like(worth) + has_initial * demand.perturbation_penalty
        stakes = worth + perturbation
        clash_costs = np.full_like(stakes, term.competition.student) if term.competition else stakes
        student_row, barred, time_costs = self._group_rows(list(request_counts), times)
        excused: list[list[int]] = [[] for _ in range(len(instance.events) + 1)]
        for first, second in sorted(instance.excused):
            excused[first].append(second)
            excused[second].append(first)
        overlap_costs = costs(
            weights.excused_overlap * ((min(event, other), max(event, other)) in instance.avoidable_overlaps)
            for event, others in enumerate(excused)
            for other in others
        )
        request_row, closed = self._reservation_rows()
        pools = {pool: number for number, pool in enumerate(dict.fromkeys(demand.pool_of.values()), 1)}
        asking = grouped((key.course, number) for number, key in enumerate(requests if pools else ()))
        rivals = [[], *(sorted({n for key in pool.sections for n in asking[key.course]}) for pool in pools)]
        pool_numbers = {key: pools[pool] for key, pool in demand.pool_of.items()}
        configurations = [components for tree in self._trees for components in tree]
        depths = (depth for parts in configurations for depth, keys in enumerate(parts) for _ in keys)
        hopeless = sum(map(demand.stake, self._hopeless))
        courses: list[set[int]] = [set() for _ in instance.events]
        for key, own in events.items():
            for event in own:
                courses[event].add(self._courses[key.course])
        return StudentArrays(
            configuration_offsets=offsets_of(self._trees),
            component_offsets=offsets_of(configurations),
            section_offsets=offsets(map(len, self._components), first=1),
            section_depth=ints([0, *depths]),
            section_parent=ints([NO_SECTION, *map(self._parent, self.sections)]),
            section_limit=ints(
                [_MOST_SEATS, *(min(demand.seats[key], _MOST_SEATS) for key in self.sections)]
            ),
            section_share=ints([_MOST_SEATS, *(demand.fair_shares[key] for key in self.sections)]),
            section_pool=ints([NO_POOL, *(pool_numbers.get(key, NO_POOL) for key in self.sections)]),
            pool_limit=ints([_MOST_SEATS, *(min(pool.limit, _MOST_SEATS) for pool in pools)]),
            pool_request_offsets=offsets_of(rivals),
            pool_request=flatten(rivals),
            request_row=request_row,
            section_closed=closed,
            section_event_offsets=offsets_of([(), *events.values()]),
            section_event=flatten(events.values()),
            event_course_offsets=offsets_of(courses),
            event_course=flatten(map(sorted, courses)),
            event_siblings=self._siblings(events),
            course_is_flexible=uint8s(len(tree) > 1 or max(map(len, tree[0])) > 1 for tree in self._trees),
            course_request_offsets=offsets(np.bincount(self._course_of, minlength=len(self._trees))),
            course_request=np.argsort(self._course_of, kind="stable").astype(np.int32),
            student_count=len(request_counts),
            request_offsets=request_offsets,
            student_row=student_row,
            student_time_barred=barred,
            student_time_cost=time_costs,
            request_count=len(requests),
            request_student=request_student,
            request_course=self._course_of,
            request_stake=stakes,
            request_perturbation=perturbation,
            request_order=self._first_order(request_student, stakes, request_row),
            variable_offsets=self.variable_offsets,
            initial_section_values=self.section_values(demand.initial),
            seat_offsets=seat_offsets,
            student_seat_offsets=seat_offsets[request_offsets],
            seat_request=seat_request,
            seat_clash_cost=clash_costs[seat_request],
            excused_offsets=offsets_of(excused),
            excused=flatten(excused),
            excused_cost=overlap_costs,
            gap_cost=0 if term.competition else weights.student_gaps,
            uneven_cost=0 if term.competition else weights.even_sections,
            drops_clashes=not term.competition,
            constant_cost=hopeless + sum(instance.overloads.values()) * weights.max_classes,
        )

    def _siblings(self, events: dict[SectionKey, list[int]]) -> Ints:
        """Each event's number of sibling sections. One of several sections counts as that with the fewest."""
        counts: dict[int, int] = {}
        for keys in self._components:
            for event in (event for key in keys for event in events[key]):
                counts[event] = min(counts.get(event, PARAMS.max_siblings), len(keys))
        return ints(counts.get(event, 1) for event in range(len(self._instance.events)))

    def _parent(self, key: SectionKey) -> int:
        parent = self._instance.term.sections[key].parent
        return self._number[SectionKey(key.course, parent)] if parent else NO_SECTION

    def _reservation_rows(self) -> tuple[Ints, Bytes]:
        """Each request's row, and the rows. But for row 0, one covers only the sections of its course."""
        demand = self._instance.demand
        restricted = {key.course for key in demand.reserved}
        sections = grouped((key.course, key) for key in self.sections if key.course in restricted)
        closed, rows = [False] * (len(self.sections) + 1), np.zeros(len(self.requests), np.int32)
        known: dict[tuple[str, tuple[bool, ...]], int] = {}
        for number, (student, course) in enumerate(self.requests if restricted else ()):
            if any(row := tuple(not demand.may_join(student, key) for key in sections[course])):
                if (course, row) not in known:
                    known[course, row] = len(closed) - self._number[sections[course][0]]
                    closed += row
                rows[number] = known[course, row]
        return rows, uint8s(closed)

    def _first_order(self, request_student: Ints, stakes: Costs, request_row: Ints) -> Ints:
        """The requests, weightiest first, and then those that reservations leave less choice.

        Like students are neighbours, so they fill sections together.
        """
        wanted = self._instance.demand.wanted
        most_wanted = sorted(self._courses, key=lambda course: (-wanted[course], course))
        places = np.argsort(ints(self._courses[course] for course in most_wanted))[self._course_of]
        places = (
            np.sort(request_student * np.int64(len(most_wanted)) + places) % max(1, len(most_wanted))
        ).tolist()
        bounds = offsets(np.bincount(request_student)).tolist()
        likeness = [places[first:last] for first, last in pairwise(bounds)]
        rank = np.argsort(ints(sorted(range(len(likeness)), key=likeness.__getitem__)))
        return np.lexsort((rank[request_student], request_row == 0, -stakes)).astype(np.int32)

    def _group_rows(self, students: list[str], times: TimeIndex) -> tuple[Ints, Bytes, Costs]:
        instance = self._instance
        rows: dict[tuple[str, ...], int] = {(): 0}
        row_of = []
        for student in students:
            groups = instance.term.students[student].groups
            own = tuple(sorted(g for g in groups if instance.preferences.of("group", g))) if groups else ()
            row_of.append(rows.setdefault(own, len(rows)))
        preferences = {group: instance.preferences.of("group", group) for groups in rows for group in groups}
        broken = {
            preference: times.breaking(preference) for own in preferences.values() for preference in own
        }
        barred = np.zeros((len(rows), len(times.slots)), np.uint8)
        time_costs = np.zeros(barred.shape, np.int64)
        for row, own_groups in enumerate(rows):
            for preference in (preference for group in own_groups for preference in preferences[group]):
                if preference.is_hard:
                    barred[row] |= broken[preference]
                else:
                    time_costs[row] += broken[preference] * instance.settings.weights.group_preference
        return ints(row_of), barred.ravel(), time_costs.ravel()
