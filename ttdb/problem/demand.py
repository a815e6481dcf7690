"""What students ask for, what they may join, and what each request is worth."""

from collections import Counter
from functools import cached_property

from ttdb.model.keys import RequestKey, SectionKey
from ttdb.model.schedule import Schedule
from ttdb.model.term import Enrollments, Priority, Term
from ttdb.settings import SolverSettings

# The sections of each component of one configuration.
Components = dict[str, list[SectionKey]]


class Demand:
    def __init__(self, term: Term, settings: SolverSettings, previous: Schedule | None) -> None:
        self._term = term
        weights = settings.weights
        registered: dict[RequestKey, Priority] = dict.fromkeys(term.enrollments, "required")
        self.requests = registered | term.requests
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
        if request not in self.requests:
            return 0
        return self.worth[self.requests[request]] + self.perturbation_penalty * (request in self.initial)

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
        return Counter(key.course for key in self.requests) - Counter(key.course for key in self.ineligible)

    @cached_property
    def seats(self) -> dict[SectionKey, int]:
        """A section with no limit seats those it has, or an even share of the requests if that is more."""
        registered = Counter(
            SectionKey(request.course, code)
            for request, codes in self._term.enrollments.items()
            for code in codes
        )
        seats = {}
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
