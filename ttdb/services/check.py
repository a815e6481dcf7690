"""Checks a term's data for what no search can mend."""

from ttdb.analysis.check import CheckReport, check_instance
from ttdb.analysis.check.findings import KINDS, Finding
from ttdb.db import Database
from ttdb.services.context import new_context
from ttdb.services.dates.check import dated_findings
from ttdb.services.versions import tolerated_json
from ttdb.settings import SolverSettings

__all__ = ["KINDS", "CheckReport", "Finding", "check", "check_json"]


def check(db: Database, term: str, config: SolverSettings, *, template: str | None = None) -> CheckReport:
    """Checks the term as `solve` would see it with the same settings and template. It stores nothing."""
    instance = new_context(db, db.read_term(term), config, template=template).instance
    dated = dated_findings(db, instance.term, instance.template.term.code if instance.template else "")
    latest = db.versions(term)[-1:]
    # A search has found more than can be foreseen, but it holds only for the data and the rules that it had.
    if (
        latest
        and latest[0].tolerated
        and not latest[0].hard
        and latest[0].fingerprint == db.fingerprint(term)
    ):
        held = latest[0].provenance.settings.get("solve.room_must_hold")
        if held == config.solve.room_must_hold:
            return check_instance(
                instance, db.read_version(term, latest[0].number).score.tolerated, dated=dated
            )
    return check_instance(instance, dated=dated)


def check_json(report: CheckReport) -> dict[str, object]:
    def as_json(findings: list[Finding]) -> list[dict[str, str]]:
        return [{**finding._asdict(), "advice": KINDS[finding.kind].advice} for finding in findings]

    return {
        "term": report.term,
        "problems": as_json(report.problems),
        "notes": as_json(report.notes),
        "tolerated": len(report.tolerated),
        "tolerated_conflicts": tolerated_json(report.tolerated),
    }
