"""Gives a term the demand that its template had."""

from ttdb.db import Database
from ttdb.model.errors import InputError
from ttdb.model.schedule import Template
from ttdb.model.term import Term
from ttdb.problem.projection import with_projected_demand


def store_projected_demand(db: Database, term: Term, template: Template | None) -> Term:
    """Stores the term with anonymous requests, as a rollover would have. The caller holds its lock."""
    if template is None:
        raise InputError("Demand is projected from an earlier term. Name one with --template.")
    if any(not term.students[key.student].anonymous for key in (*term.requests, *term.enrollments)):
        raise InputError(
            f"{term.code} has its own students' requests or enrollments, and projected demand would count "
            "those students twice. Solve it without --project-demand."
        )
    projected = with_projected_demand(term, template.term, template.schedule)
    if not projected.requests:
        raise InputError(
            f"No student of {template.term.code} is enrolled in a course that {term.code} offers, so there "
            "is no demand to project. Load its enrollments first."
        )
    db.write_term(projected)
    return projected
