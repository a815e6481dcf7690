"""Renders pages and errors."""

from functools import partial
from typing import Any, NamedTuple
from urllib.parse import urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, JSONResponse

from ttdb.model.access import Permission
from ttdb.services import permissions


class MenuItem(NamedTuple):
    """A link in the menu. It leads to a page of the term that is being looked at."""

    group: str
    label: str
    path: str
    permission: Permission
    is_for_the_office: bool = True


MENU = [
    MenuItem("Term", "Overview", "/overview", "view"),
    MenuItem("Term", "Classes", "/classes", "view"),
    MenuItem("Term", "Rooms", "/rooms", "view"),
    MenuItem("Term", "Professors", "/professors", "view"),
    MenuItem("Term", "Students", "/students", "see_students"),
    MenuItem("Term", "Edit data", "/data/rooms", "manage"),
    MenuItem("Term", "Load files", "/load", "manage"),
    MenuItem("Term", "Check", "/check", "see_students"),
    MenuItem("Schedule", "Board", "/board", "view"),
    MenuItem("Schedule", "Drafts", "/drafts", "manage"),
    MenuItem("Schedule", "Solve", "/solve", "manage"),
    MenuItem("Schedule", "Unplaced", "/unplaced", "view"),
    MenuItem("Schedule", "Conflicts", "/conflicts", "see_students"),
    MenuItem("Schedule", "Versions", "/versions", "view"),
    MenuItem("Schedule", "Finals", "/finals", "view"),
    MenuItem("Schedule", "Free rooms", "/free", "view"),
    MenuItem("Departments", "My classes", "/department", "propose", is_for_the_office=False),
    MenuItem("Departments", "Proposals", "/proposals", "propose"),
    MenuItem("Departments", "Availability", "/availability", "state_wishes"),
    MenuItem("Hand on", "Change list", "/changes", "view"),
    MenuItem("Hand on", "Publish", "/publish", "manage"),
    MenuItem("Hand on", "History", "/history", "manage"),
]


def url(path: str, **query: object) -> str:
    """An address within the application. Empty values are left out."""
    given = urlencode({name: value for name, value in query.items() if value not in (None, "")})
    return f"{path}?{given}" if given else path


def render(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    actor, query = getattr(request.state, "actor", None), dict(request.query_params)
    # An error's page reads no more from the database, which may be what failed.
    terms = request.app.state.workspace.db.term_codes() if status == 200 else []
    page = request.app.state.templates.get_template(f"app/{template}").render(
        actor=actor,
        may=lambda permission: bool(actor and permissions.may(actor, permission)),
        menu=MENU,
        path=request.url.path,
        query=query,
        term=query.get("term", ""),
        terms=terms,
        can_sign_out=bool(request.app.state.workspace.config.serve.oidc),
        url=url,
        # Another page of the same term and version.
        link=partial(url, term=query.get("term"), version=query.get("version")),
        # This page, with some of its query changed.
        here=partial(url, request.url.path, **{name: query[name] for name in query if name != "path"}),
        **values,
    )
    return HTMLResponse(page, status)


def refusal(request: Request, status: int, message: str) -> Response:
    """An error: JSON from the API, and otherwise a page."""
    if request.url.path.startswith("/api/"):
        return JSONResponse({"error": message}, status)
    return render(request, "error.html", status, message=message, code=status)
