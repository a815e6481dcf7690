"""What students ask for, what they may join, and what each request is worth."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from ttdb.model.keys import MeetingKey, RequestKey, SectionKey
from ttdb.model.schedule import Schedule
from ttdb.model.term import NO_ROOM, Enrollments, Priority, Term
from ttdb.settings import SolverSettings

# The sections of each component of one configuration.
Components = dict[str, list[SectionKey]]


class SeatPool(NamedTuple):
    """Cross-listed sections that share a limit. A request takes one of its seats."""

    sections: tuple[SectionKey, ...]
    limit: int

    def __str__(self) -> str:
        return " + ".join(map(str, self.sections))


class Demand:
    def __init__(self, term: Term, settings: SolverSettings, previous: Schedule | None) -> None:
        self._term = term
        weights = settings.weights
        registered: dict[RequestKey, Priority] = dict.fromkeys(term.enrollments, "required")
        self.requests = registered | term.requests if registered else term.requests
        self.worth: dict[Priority, int] = {
            "required": weights.unplaced if term.competition else weights.required_request,
            "preferred": weights.preferred_request,
        }
        # The sections that each student starts from, and pays for leaving.
        self.initial: Enrollments = {}
        if settings.solve.start != "random":
            self.initial = term.enrollments | (previous.enrollments if previous else {})
        self.perturbation_name = "changed_section" if settings.solve.planning else "moved_student"
        self.perturbation_penalty: int = 0 if term.competition else getattr(weights, self.perturbation_name)
        self.offers: dict[str, dict[str, Components]] = {}
        for key, section in sorted(term.sections.items()):
            components = self.offers.setdefault(key.course, {}).setdefault(section.configuration, {})
            components.setdefault(section.component, []).append(key)

    def stake(self, request: RequestKey) -> int:
        """What is lost if the request is not met."""
        if not (priority := self.requests.get(request)):
            return 0
        return self.worth[priority] + self.perturbation_penalty * (request in self.initial)

    def ineligibility(self, request: RequestKey) -> str:
        """Why the student may not take the course; empty if they may. A registration is taken as leave."""
        course, student = self._term.courses[request.course], self._term.students[request.student]
        if student.anonymous or request in self._term.enrollments:
            return ""
        if course.min_level and student.level is not None and student.level < course.min_level:
            return f"not eligible: the course is for level {course.min_level} and above"
        if course.majors and student.major not in course.majors:
            return f"not eligible: the course is for majors in {', '.join(sorted(course.majors))}"
        return ""

    def may_join(self, student: str, section: SectionKey) -> bool:
        """Whether the section is not reserved for others. A registration in it is taken as leave."""
        if not (reserved := self.reserved.get(section)):
            return True
        about = self._term.students[student]
        return (
            about.anonymous
            or not reserved.isdisjoint((about.major, *about.groups))
            or section.section in self._term.enrollments.get(RequestKey(student, section.course), ())
        )

    def can_avoid(self, ones: Iterable[MeetingKey], others: Iterable[MeetingKey]) -> bool:
        """Whether there are other sections for a student who would attend both of two events."""
        sections = self._term.sections

        def has_siblings(key: SectionKey) -> bool:
            offer, section = self.offers[key.course], sections[key]
            return len(offer) > 1 or len(offer[section.configuration][section.component]) > 1

        pairs = [(a.section_key, b.section_key) for a, b in product(ones, others) if a.course == b.course]
        return all(a != b for a, b in pairs) and any(has_siblings(a) or has_siblings(b) for a, b in pairs)

    def pools_of(self, course: str, sections: Iterable[str]) -> set[SeatPool]:
        return {pool for code in sections if (pool := self.pool_of.get(SectionKey(course, code)))}

    def seats_needed(self, sizes: Mapping[SectionKey, int]) -> int:
        """The seats for sections of these sizes that meet together: no more than any limit they share."""
        totals: Counter[SeatPool | None] = Counter()
        for key, size in sizes.items():
            totals[self.pool_of.get(key)] += size
        return sum(min(total, pool.limit) if pool else total for pool, total in totals.items())

    def is_whole(self, course: str, sections: tuple[str, ...]) -> bool:
        """Whether these are one section of each component of a configuration, each with its parent."""
        chosen = [self._term.sections.get(SectionKey(course, code)) for code in sections]
        known = [section for section in chosen if section]
        if not known or len(known) < len(chosen):
            return False
        configuration = known[0].configuration
        return (
            len({s.component for s in known}) == len(known) == len(self.offers[course][configuration])
            and all(section.configuration == configuration for section in known)
            and all(section.parent in sections for section in known if section.parent)
        )

    @cached_property
    def ineligible(self) -> set[RequestKey]:
        restricted = {
            code for code, course in self._term.courses.items() if course.min_level or course.majors
        }
        return {key for key in self.requests if key.course in restricted and self.ineligibility(key)}

    @cached_property
    def wanted(self) -> Counter[str]:
        """How many eligible students ask for each course."""
        return Counter(map(attrgetter("course"), self.requests)) - Counter(
            key.course for key in self.ineligible
        )

    @cached_property
    def reserved(self) -> dict[SectionKey, frozenset[str]]:
        return {key: each.reserved_for for key, each in self._term.sections.items() if each.reserved_for}

    @cached_property
    def pool_of(self) -> dict[SectionKey, SeatPool]:
        """The sections that share a limit. It is never less than those who are enrolled already."""
        sections, meetings = self._term.sections, self._term.meetings
        joined: dict[SectionKey, set[SectionKey]] = {}
        for event in self._term.events() if any(each.cross_list_limit for each in sections.values()) else ():
            stating = {key.section_key for key in event if sections[key.section_key].cross_list_limit}
            members = stating | {key.section_key for key in event if meetings[key].room_type != NO_ROOM}
            if stating and len(members) > 1:
                members = members.union(*(joined.get(key, ()) for key in members))
                joined.update(dict.fromkeys(members, members))
        pools = {}
        for key, members in sorted(joined.items()):
            stated = max(sections[each].cross_list_limit or 0 for each in members)
            enrolled = sum(sections[each].enrolled or 0 for each in members)
            pools[key] = SeatPool(tuple(sorted(members)), max(stated, enrolled))
        return pools

    @cached_property
    def taken(self) -> Counter[SectionKey]:
        """How many students are registered in each section."""
        enrollments = self._term.enrollments
        return Counter(SectionKey(key.course, code) for key, codes in enrollments.items() for code in codes)

    @cached_property
    def seats(self) -> dict[SectionKey, int]:
        """A section with no limit seats those it has, or an even share of the requests if that is more."""
        registered, seats = self.taken, {}
        for key, section in self._term.sections.items():
            siblings = len(self.offers[key.course][section.configuration][section.component])
            needed = max(section.size, registered[key], -(-self.wanted[key.course] // siblings))
            seats[key] = needed if section.limit is None else section.limit
        return seats

    @cached_property
    def fair_shares(self) -> dict[SectionKey, int]:
        """How many each section would hold if a component's sections were equally full."""
        shares = {}
        for course, configurations in self.offers.items():
            for siblings in (keys for components in configurations.values() for keys in components.values()):
                total = max(1, sum(self.seats[key] for key in siblings))
                shares.update({key: -(-self.wanted[course] * self.seats[key] // total) for key in siblings})
        return shares
