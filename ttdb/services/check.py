"""Checks a term's data for what no search can mend."""

from ttdb.analysis.check import CheckReport, check_instance
from ttdb.analysis.check.findings import KINDS, Finding
from ttdb.db import Database
from ttdb.services.context import new_context
from ttdb.settings import SolverSettings

__all__ = ["KINDS", "CheckReport", "Finding", "check", "check_json"]


def check(db: Database, term: str, config: SolverSettings, *, template: str | None = None) -> CheckReport:
    """Checks the term as `solve` would see it with the same settings and template. It stores nothing."""
    return check_instance(new_context(db, db.read_term(term), config, template=template).instance)


def check_json(report: CheckReport) -> dict[str, object]:
    def as_json(findings: list[Finding]) -> list[dict[str, str]]:
        return [{**finding._asdict(), "advice": KINDS[finding.kind].advice} for finding in findings]

    return {"term": report.term, "problems": as_json(report.problems), "notes": as_json(report.notes)}
