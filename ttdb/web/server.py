"""Runs the application on a socket."""

import socket
from collections.abc import Callable
from contextlib import closing
from ipaddress import ip_address

import uvicorn

from ttdb.model.errors import InputError
from ttdb.services.workspace import Workspace
from ttdb.web.app import create_app

USUAL_PORT = 8642


def serve(workspace: Workspace, host: str, port: int | None, on_ready: Callable[[str], None]) -> None:
    """Serves until it is interrupted. `on_ready` is given the address to open."""
    with closing(listen(workspace, host, port)) as listener:
        server, address = prepare(workspace, host, listener)
        on_ready(address)
        server.run([listener])


def listen(workspace: Workspace, host: str, port: int | None) -> socket.socket:
    """With no port given, it is the usual one, or any that is free if nobody else needs to know it."""
    settings = workspace.config.serve
    try:
        family, *_, place = socket.getaddrinfo(host, 0, type=socket.SOCK_STREAM)[0]
    except (OSError, UnicodeError):
        raise InputError(f"'{host}' is not a name or address of this machine. Leave --host out.") from None
    if not ip_address(place[0]).is_loopback and not (settings.oidc or settings.proxy):
        raise InputError(
            f"ttdb will not listen on {host}, where other machines could reach it, with no sign-in. "
            "Set up [serve.oidc] or [serve.proxy] in ttdb.toml, or leave --host out."
        )
    try:
        return socket.create_server((place[0], USUAL_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None and not settings.url:
            return listen(workspace, host, 0)
        raise InputError(
            f"ttdb cannot listen on {host}, port {port or USUAL_PORT}: {error.strerror}. Try another --port."
        ) from None


def prepare(workspace: Workspace, host: str, listener: socket.socket) -> tuple[uvicorn.Server, str]:
    """A server for the socket, and the address to open."""
    port = listener.getsockname()[1]
    app = create_app(workspace, host, port)
    # No access log, since an address may hold the secret or a student's code. No forwarded headers, since a
    # proxy is known by the address that it connects from.
    config = uvicorn.Config(
        app,
        access_log=False,
        # Windows' usual loop stops listening for good when a connection is reset while it is accepted.
        loop="asyncio:SelectorEventLoop",
        log_level="warning",
        proxy_headers=False,
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=5,
    )
    name = f"[{host}]" if ":" in host else host
    return uvicorn.Server(config), app.state.sign_in.address(f"http://{name}:{port}")
