"""The front page, and who is signed in."""

from ttdb.model.lists import DataList
from ttdb.services import versions as service
from ttdb.web.routing import Routes, Visit

routes = Routes("Terms")


@routes.page("/", "view", "terms.html", api="/terms")
def terms(visit: Visit) -> dict[str, list[str]]:
    """The codes of the terms in the database."""
    return {"terms": visit.db.term_codes()}


@routes.query("/me", "view")
def me(visit: Visit) -> dict[str, object]:
    """Who is signed in, and with which roles."""
    name, roles, departments, professor = visit.actor
    return {"name": name, "roles": sorted(roles), "departments": sorted(departments), "professor": professor}


@routes.listing("/versions", "view")
def versions(visit: Visit, term: str) -> DataList:
    """A term's stored schedules, newest first."""
    return DataList(
        "Versions",
        ["version", "made", "origin", "placed", "cost", "status"],
        [
            {
                "version": info.number,
                "made": f"{info.created_at.astimezone():%Y-%m-%d %H:%M}",
                "origin": info.provenance.origin,
                "placed": info.placed,
                "cost": info.cost,
                "status": "published" if info.is_published else "",
            }
            for info in reversed(service.versions(visit.db, term))
        ],
        if_empty="This term has no schedule yet.",
    )
