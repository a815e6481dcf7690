"""Declares routes. Each names its permission, and a page is the JSON API's answer put through a template."""

import mimetypes
from collections.abc import Callable, Coroutine, Sequence
from dataclasses import dataclass
from functools import wraps
from itertools import accumulate
from typing import Annotated, Any, Literal, TypeVar
from urllib.parse import quote

from fastapi import APIRouter, BackgroundTasks, Depends, Query, Request, Response
from fastapi.routing import APIRoute

from ttdb.model.access import Actor, Permission
from ttdb.model.authors import acting_as
from ttdb.model.lists import DataList
from ttdb.services import lists, permissions
from ttdb.services.drafts.open_versions import OpenVersions
from ttdb.services.warming import warm
from ttdb.services.workspace import Database
from ttdb.settings import Config
from ttdb.web.rendering import render

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])
ROWS_ON_A_PAGE = 100
_LONGEST_HEADER = 2500
# Where the API's specification says what a route requires.
PERMISSION_KEY = "x-permission"
# Windows takes types from its registry, where other programs often get these wrong.
_TYPES = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml", "ics": "text/calendar"}


@dataclass(frozen=True, slots=True)
class RequestContext:
    """What a route works with."""

    request: Request
    db: Database
    config: Config
    actor: Actor
    afterwards: BackgroundTasks

    @property
    def versions(self) -> OpenVersions:
        """The versions that the server holds in memory."""
        held: OpenVersions = self.request.app.state.open_versions
        return held

    def warm(self, term: str) -> None:
        """Opens the term's new version once the answer is sent, so that the next pages need not."""
        self.afterwards.add_task(warm, self.versions, term)


async def _context(request: Request, afterwards: BackgroundTasks) -> RequestContext:
    db, config = request.app.state.workspace
    return RequestContext(request, db, config, request.state.actor, afterwards)


# Every route takes this, under the name `visit`.
Visit = Annotated[RequestContext, Depends(_context)]


class GuardedRoute(APIRoute):
    """A route that checks its permission before it reads anything of the request."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            permissions.require(request.state.actor, (self.openapi_extra or {})[PERMISSION_KEY])
            with acting_as(request.state.actor.name):
                return await handle(request)

        return guarded


class Routes:
    """The routes of one subject. Codes may hold any character, so they go in the query, never the path."""

    def __init__(self, subject: str) -> None:
        self.router = APIRouter(route_class=GuardedRoute, tags=[subject])

    def query(self, path: str, permission: Permission) -> Callable[[Endpoint], Endpoint]:
        """`GET /api/PATH`, which changes nothing."""
        return self._add("GET", f"/api{path}", permission)

    def action(self, path: str, permission: Permission) -> Callable[[Endpoint], Endpoint]:
        """`POST /api/PATH`. A page changes things only through these, so the API does all that pages do."""
        return self._add("POST", f"/api{path}", permission)

    def files(self, path: str, permission: Permission) -> Callable[[Endpoint], Endpoint]:
        """`GET PATH/...`, with the rest of the address as the argument `path`."""
        return self._add("GET", f"{path}/{{path:path}}", permission, include_in_schema=False)

    def page(
        self, path: str, permission: Permission, template: str, *, api: str = ""
    ) -> Callable[[Endpoint], Endpoint]:
        """A query, and at `PATH` its answer as `data` in a template of templates/app."""

        def declare(endpoint: Endpoint) -> Endpoint:
            @wraps(endpoint)
            def page(**arguments: Any) -> Response:
                return render(arguments["visit"].request, template, data=endpoint(**arguments))

            self._add("GET", path, permission, include_in_schema=False, response_model=None)(page)
            return self.query(api or path, permission)(endpoint)

        return declare

    def listing(
        self,
        path: str,
        permission: Permission,
        template: str = "list.html",
        *,
        beside: Callable[..., object] = lambda **_: None,
    ) -> Callable[[Endpoint], Endpoint]:
        """A page and a query for a `DataList`, which can be filtered, sorted and downloaded.

        `beside` is given the same arguments, and the template has its answer under that name.
        """

        def declare(endpoint: Endpoint) -> Endpoint:
            @wraps(endpoint)
            def answer(**arguments: Any) -> DataList | Response:
                request, whole = arguments["visit"].request, endpoint(**arguments)
                words, sort, kind, number = request.state.selection
                chosen = lists.select(whole, words, sort)
                if kind:
                    return download(f"{chosen.title}.{kind}", lists.as_file(chosen, kind))
                if request.url.path.startswith("/api/"):
                    return chosen
                first = (number - 1) * ROWS_ON_A_PAGE
                shown = chosen.rows[first : first + ROWS_ON_A_PAGE]
                return render(
                    request,
                    template,
                    data=chosen,
                    total=len(whole.rows),
                    shown=shown,
                    first=first,
                    page=number,
                    beside=beside(**arguments),
                )

            for address, is_api in ((path, False), (f"/api{path}", True)):
                options = {"include_in_schema": is_api, "dependencies": [Depends(_selection)]}
                self._add("GET", address, permission, **options)(answer)
            return endpoint

        return declare

    def _add(
        self, method: str, path: str, permission: Permission, **options: Any
    ) -> Callable[[Endpoint], Endpoint]:
        extra = {PERMISSION_KEY: permission}
        return self.router.api_route(path, methods=[method], openapi_extra=extra, **options)


async def _selection(
    request: Request,
    q: Annotated[str, Query(description="Words that a row must hold.")] = "",
    sort: Annotated[str, Query(description="A column. With `-` in front, the greatest comes first.")] = "",
    download: Literal["csv", "xlsx"] | None = None,
    page: Annotated[int, Query(ge=1, include_in_schema=False)] = 1,
) -> None:
    request.state.selection = q, sort, download, page


def media_type(name: str) -> str:
    return _TYPES.get(name.rpartition(".")[2]) or mimetypes.guess_type(name)[0] or "application/octet-stream"


def download(name: str, content: bytes, notes: Sequence[str] = ()) -> Response:
    """A file for the browser to save. A link with `data-download` shows the notes."""
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    headers = {"Content-Disposition": disposition}
    if notes:
        # A proxy refuses long headers.
        quoted = [quote(f"{note}\n") for note in notes]
        fit = max(1, sum(size < _LONGEST_HEADER for size in accumulate(map(len, quoted))))
        more = quote(f"and {len(notes) - fit:,} more") if fit < len(notes) else ""
        headers["Ttdb-Notes"] = "".join(quoted[:fit]) + more
    return Response(content, headers=headers, media_type="application/octet-stream")
