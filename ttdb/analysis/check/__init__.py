"""Finds what no search can mend in a term's data. Every problem is certain; not every one is found."""

from collections.abc import Iterable
from dataclasses import dataclass

from ttdb.analysis.check import courses, loaded, meetings, pairs, plans, supply
from ttdb.analysis.check.domains import event_domains
from ttdb.analysis.check.findings import KINDS, Finding
from ttdb.analysis.holding import accepted_places, foreseen_conflicts
from ttdb.model.conflicts import Conflict
from ttdb.problem.instance import Instance


@dataclass(frozen=True, slots=True)
class CheckReport:
    """What a check found. Problems and notes are in the order of `KINDS`."""

    term: str
    problems: list[Finding]
    # Worth knowing, but nothing has to be mended.
    notes: list[Finding]
    tolerated: list[Conflict]


def check_instance(
    instance: Instance, tolerated: list[Conflict] | None = None, *, dated: Iterable[Finding] = ()
) -> CheckReport:
    """Finds the problems and notes of an instance.

    `tolerated` is what a version of the same data tolerates, if there is one.
    `dated` is what was found on the real dates of stored versions, which an instance knows nothing of.
    """
    # A class that stays at a place which a person has accepted needs no other.
    accepted = accepted_places(instance)
    domains = [domain for domain in event_domains(instance) if domain.event.index not in accepted]
    # So that one cause makes one problem, each step leaves out what the steps before it have named.
    placeable = {domain.event.index: domain for domain in domains if domain.is_placeable}
    conflicts = pairs.conflicts(instance, placeable)
    losers = {max(pair) for pair in conflicts}
    competing = [domain for index, domain in placeable.items() if index not in losers]
    found = [
        *(Finding("unreadable", str(cell)) for cell in instance.term.unreadable),
        *meetings.without_a_place(instance, domains),
        *meetings.without_a_date(instance, domains),
        *meetings.empty_pins(instance.term),
        *meetings.to_be_arranged(instance),
        *conflicts.values(),
        *pairs.exemptions(instance),
        *supply.professors_short_of_times(instance, competing),
        *supply.professors_over_their_load(instance),
        *supply.rooms_short_of_hours(instance, competing),
        *courses.short_of_seats(instance),
        *courses.short_of_open_seats(instance),
        *courses.ineligible_requests(instance),
        *plans.cohorts(instance),
        *plans.policies(instance),
        *courses.department_loops(instance.term),
        *courses.wrong_parents(instance.term),
        *loaded.broken_rules(instance, placeable, conflicts),
        *dated,
    ]
    order = list(KINDS)
    found.sort(key=lambda finding: order.index(finding.kind))
    return CheckReport(
        instance.term.code,
        problems=[finding for finding in found if KINDS[finding.kind].is_problem],
        notes=[finding for finding in found if not KINDS[finding.kind].is_problem],
        tolerated=foreseen_conflicts(instance) if tolerated is None else tolerated,
    )
