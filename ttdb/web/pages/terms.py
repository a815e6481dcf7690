"""The front page, and who is signed in."""

from ttdb.services.browsing.history import TermCard, term_cards
from ttdb.web.routing import Routes, Visit

routes = Routes("Terms")


@routes.page("/", "view", "terms.html", api="/terms")
def terms(visit: Visit) -> dict[str, list[TermCard]]:
    """The terms in the database, the latest first."""
    return {"terms": term_cards(visit.db)}


@routes.query("/me", "view")
def me(visit: Visit) -> dict[str, object]:
    """Who is signed in, and with which roles."""
    name, roles, departments, professor = visit.actor
    return {"name": name, "roles": sorted(roles), "departments": sorted(departments), "professor": professor}
