"""Finds what no search can mend in a term's data. Every problem is certain; not every one is found."""

from dataclasses import dataclass

from ttdb.db import Database
from ttdb.jobs.check import courses, loaded, meetings, pairs, supply
from ttdb.jobs.check.choices import find_choices
from ttdb.jobs.check.findings import KINDS, Finding
from ttdb.jobs.scenarios import new_basis
from ttdb.model.settings import SolverSettings
from ttdb.scoring import Scenario

__all__ = ["KINDS", "CheckReport", "Finding", "check", "check_json", "check_scenario"]


@dataclass(frozen=True, slots=True)
class CheckReport:
    """Both lists are in the order of `KINDS`."""

    term: str
    problems: list[Finding]
    # Worth knowing, but nothing has to be mended.
    notes: list[Finding]


def check(db: Database, term: str, config: SolverSettings, *, template: str | None = None) -> CheckReport:
    """Sees the term as `solve` would with the same settings and template, and stores nothing."""
    return check_scenario(new_basis(db, db.read_term(term), config, template=template).scenario)


def check_scenario(scenario: Scenario) -> CheckReport:
    choices = find_choices(scenario)
    # So that one cause makes one problem, each step leaves out what the steps before it have named.
    placeable = {choice.event.index: choice for choice in choices if choice.is_placeable}
    conflicts = pairs.conflicts(scenario, placeable)
    losers = {max(pair) for pair in conflicts}
    competing = [choice for index, choice in placeable.items() if index not in losers]
    found = [
        *meetings.without_a_place(scenario, choices),
        *meetings.empty_pins(scenario.term),
        *meetings.to_be_arranged(scenario),
        *conflicts.values(),
        *pairs.exemptions(scenario),
        *supply.professors_short_of_times(scenario, competing),
        *supply.professors_over_their_load(scenario),
        *supply.rooms_short_of_hours(scenario, competing),
        *courses.short_of_seats(scenario),
        *courses.ineligible_requests(scenario),
        *courses.department_loops(scenario.term),
        *courses.wrong_parents(scenario.term),
        *loaded.broken_rules(scenario, placeable, conflicts),
    ]
    order = list(KINDS)
    found.sort(key=lambda finding: order.index(finding.kind))
    return CheckReport(
        scenario.term.code,
        problems=[finding for finding in found if KINDS[finding.kind].is_problem],
        notes=[finding for finding in found if not KINDS[finding.kind].is_problem],
    )


def check_json(report: CheckReport) -> dict[str, object]:
    def as_json(findings: list[Finding]) -> list[dict[str, str]]:
        return [{**finding._asdict(), "advice": KINDS[finding.kind].advice} for finding in findings]

    return {"term": report.term, "problems": as_json(report.problems), "notes": as_json(report.notes)}
