"""The front page, checking and deleting a term, and who is signed in."""

from dataclasses import replace

from pydantic import BaseModel, Field

from ttdb.model.errors import BusyError, InputError
from ttdb.model.lists import DataList
from ttdb.services.browsing.findings import findings
from ttdb.services.browsing.history import TermCard, term_cards
from ttdb.services.jobs import control
from ttdb.services.terms import Deletion, delete, plan_deletion
from ttdb.web.routing import Routes, Visit
from ttdb.web.wording import with_controls, without_commands

routes = Routes("Terms")


class DeletionOrder(BaseModel):
    term: str
    typed: str = Field(description="The term's code again.")


@routes.page("/", "view", "terms.html", api="/terms")
def terms(visit: Visit) -> dict[str, list[TermCard]]:
    """The terms in the database, the latest first."""
    return {"terms": term_cards(visit.db)}


@routes.listing("/check", "see_students", "check.html")
def check(visit: Visit, term: str) -> DataList:
    """What `ttdb check` finds in the term's data."""
    found = findings(visit.db, term, visit.config)
    return replace(found, rows=[row | {"advice": with_controls(str(row["advice"]))} for row in found.rows])


@routes.page("/delete", "manage", "delete.html", api="/terms/deletion")
def deletion(visit: Visit, term: str) -> Deletion:
    """What deleting the term would do."""
    return plan_deletion(visit.db, term, visit.config)


@routes.action("/terms/delete", "manage")
def delete_term(visit: Visit, order: DeletionOrder) -> dict[str, str]:
    """Deletes a term and its published pages, for good."""
    if order.typed.strip() != order.term:
        raise InputError(f"Nothing was deleted. To delete {order.term}, type that code.")
    for job in control.unsettled(visit.db, order.term):
        if job.state == "running":
            raise BusyError(f"“{job.title}” is running. Stop it, or wait for it to end.")
    warnings = delete(visit.db, order.term, visit.config).warnings
    return {"message": without_commands(" ".join([f"{order.term} is deleted.", *warnings]))}


@routes.query("/me", "view")
def me(visit: Visit) -> dict[str, object]:
    """Who is signed in, and with which roles."""
    name, roles, departments, professor = visit.actor
    return {"name": name, "roles": sorted(roles), "departments": sorted(departments), "professor": professor}
