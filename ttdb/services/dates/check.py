"""Checks the versions in force, and the bookings, against all that has rooms and professors on real dates."""

from ttdb.analysis.check.findings import Finding
from ttdb.analysis.dates.findings import booking_findings, class_findings
from ttdb.db import Database
from ttdb.model.schedule import loaded_schedule
from ttdb.model.term import Term
from ttdb.services.surroundings import surroundings, versions_in_force


def dated_findings(db: Database, term: Term, template: str = "") -> list[Finding]:
    """A term with no version yet is judged by its places as loaded."""
    around = surroundings(db, term, template=template)
    found = list(booking_findings(term, around))
    versions = versions_in_force(db, term.code)
    if not versions and around:
        found += class_findings(term, term, loaded_schedule(term), around, is_repaired=False)
    for info in versions:
        if around or db.read_date_changes(term.code, info.number):
            is_repaired = info.provenance.origin != "imported" and info.fingerprint == db.fingerprint(
                term.code
            )
            then, schedule = db.version_without_students(term.code, info.number)
            prefix = "" if info is versions[0] else f"In version {info.number}, which is published: "
            known = {each.message for each in found}
            findings = class_findings(term, then, schedule, around, is_repaired=is_repaired)
            found += [Finding(kind, prefix + text) for kind, text in findings if text not in known]
    return found
