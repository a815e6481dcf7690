"""Checks each request's host, origin, size and sender, and sets the headers of its answer."""

from collections.abc import Collection
from urllib.parse import urlsplit

from fastapi import HTTPException, Request, Response
from fastapi.responses import PlainTextResponse
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ttdb.settings import ServeSettings
from ttdb.web.rendering import refusal
from ttdb.web.sign_in import SignIn

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
# These hold no data of the office's.
_OPEN_PATHS = ("/assets/", "/auth/", "/api/openapi.json")
_MEGABYTE = 2**20


class Guards:
    """ASGI middleware that refuses a request before any route sees it."""

    def __init__(
        self, app: ASGIApp, settings: ServeSettings, hosts: Collection[str], sign_in: SignIn
    ) -> None:
        self._app, self._settings, self._hosts, self._sign_in = app, settings, hosts, sign_in

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        request = Request(scope)
        is_upload = request.headers.get("content-type", "").startswith("multipart/form-data")
        megabytes, received = self._settings.max_upload_mb if is_upload else 1, 0
        too_large = HTTPException(413, f"That is over the limit of {megabytes} MB.")

        async def limited() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > megabytes * _MEGABYTE:
                raise too_large
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        await (self._early_answer(request) or self._app)(scope, limited, with_headers)

    def _early_answer(self, request: Request) -> Response | None:
        # A page elsewhere can point its own name at this machine, and is then of the same origin.
        host = request.headers.get("host", "").lower()
        if _host_name(host) not in self._hosts:
            return PlainTextResponse("ttdb is not served under that name. See `url` under [serve].", 400)
        if request.method not in ("GET", "HEAD") and self._is_forged(request, host):
            return refusal(request, 403, "That request came from another site, so it was refused.")
        if request.url.path.startswith(_OPEN_PATHS):
            return None
        return self._sign_in.admit(request)

    def _is_forged(self, request: Request, host: str) -> bool:
        """Whether a browser sent it from another origin. Other clients send neither header."""
        if site := request.headers.get("sec-fetch-site"):
            return site not in ("same-origin", "none")
        origin = request.headers.get("origin")
        own = (host, urlsplit(self._settings.url).netloc.lower() or host)
        return origin is not None and origin.lower().partition("://")[2] not in own


def _host_name(host: str) -> str:
    name, _, port = host.rpartition(":")
    return (name if name and port.isdecimal() else host).strip("[]")
