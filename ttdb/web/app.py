"""Puts the application together."""

import hashlib
import secrets
from urllib.parse import urlsplit

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.middleware.sessions import SessionMiddleware

from ttdb.model.authors import current_author
from ttdb.model.errors import BusyError, ForbiddenError, InputError, TtdbError
from ttdb.services import release_number
from ttdb.services.appearance import app_assets, app_templates
from ttdb.services.browsing.history import moment
from ttdb.services.drafts.edit import RefusedError
from ttdb.services.drafts.open_versions import OpenVersions
from ttdb.services.faults import as_user_error
from ttdb.services.workspace import Workspace
from ttdb.settings import ServeSettings
from ttdb.web import pages
from ttdb.web.guards import Guards
from ttdb.web.pages.site import site_address
from ttdb.web.rendering import refusal
from ttdb.web.routing import media_type
from ttdb.web.sign_in import OidcSignIn, ProxySignIn, SecretSignIn, SignIn
from ttdb.web.wording import without_commands

_SESSION_SECONDS = 12 * 3600
_STATUSES = {RefusedError: 422, InputError: 400, ForbiddenError: 403, BusyError: 409}


def create_app(workspace: Workspace, host: str, port: int) -> FastAPI:
    """The application for a server that listens at this host and port."""
    config = workspace.config
    app = FastAPI(
        title="ttdb", version=release_number(), openapi_url="/api/openapi.json", docs_url=None, redoc_url=None
    )
    app.state.workspace, app.state.templates = workspace, app_templates(config.site)
    app.state.templates.filters |= {
        "without_commands": without_commands,
        "moment": moment,
        "site_address": site_address,
    }
    app.state.open_versions = OpenVersions(workspace.db, config)
    app.state.assets = app_assets(config.site)
    app.state.sign_in = sign_in = _sign_in(config.serve)
    for router in (sign_in.router, *(routes.router for routes in pages.ALL)):
        app.include_router(router)
    app.get("/assets/{name:path}", include_in_schema=False)(_asset)
    for kind in (TtdbError, OSError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _error)

    hosts = {"localhost", "127.0.0.1", "::1", host.lower(), urlsplit(config.serve.url).hostname or host}
    app.add_middleware(Guards, settings=config.serve, hosts=hosts, sign_in=sign_in)
    app.add_middleware(
        SessionMiddleware,
        # A restart signs everyone out, and so there is no key to keep.
        secret_key=secrets.token_hex(),
        # Browsers share a host's cookies among its ports.
        session_cookie=f"ttdb-{port}",
        max_age=_SESSION_SECONDS if config.serve.oidc else None,
        https_only=config.serve.url.startswith("https:"),
    )
    return app


def _sign_in(settings: ServeSettings) -> SignIn:
    if settings.oidc:
        return OidcSignIn(settings, settings.oidc)
    if settings.proxy:
        return ProxySignIn(settings, settings.proxy)
    return SecretSignIn(settings, current_author() or "scheduler")


async def _asset(request: Request, name: str) -> Response:
    if (content := request.app.state.assets.get(f"assets/{name}")) is None:
        raise HTTPException(404)
    headers = {"ETag": f'"{hashlib.sha256(content).hexdigest()[:16]}"', "Cache-Control": "no-cache"}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=media_type(name))


def _error(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        message = "There is no such page." if error.status_code == 404 else error.detail
        return refusal(request, error.status_code, message)
    if isinstance(error, RequestValidationError):
        wrong = (f"{each['loc'][-1]}: {each['msg']}." for each in error.errors())
        return refusal(request, 422, "\n".join(wrong))
    if known := as_user_error(error):
        status = next((status for kind, status in _STATUSES.items() if isinstance(known, kind)), 503)
        return refusal(request, status, without_commands(str(known)))
    return refusal(request, 500, "This is a fault in ttdb itself. The server's window has the details.")
