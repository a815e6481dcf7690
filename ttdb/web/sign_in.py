"""Finds out who sends a request: by this run's secret, by OpenID Connect, or from a reverse proxy."""

import os
import secrets
import time
from abc import ABC, abstractmethod
from ipaddress import ip_address
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import MismatchingIssuerError
from authlib.integrations.starlette_client import OAuth
from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse
from httpx2 import HTTPError
from joserfc.errors import JoseError

from ttdb.model.access import Actor
from ttdb.model.errors import InputError
from ttdb.services.permissions import actor_named
from ttdb.settings import OidcSettings, ProxySettings, ServeSettings
from ttdb.web.rendering import refusal, render, url

# Authlib's own errors, and what it lets through: for no answer, for one that is not a JSON object, and for
# one that lacks an endpoint.
_NO_PROVIDER = (AuthlibBaseError, HTTPError, ValueError, AttributeError, RuntimeError)
_RENEWAL_SECONDS = 600


class SignIn(ABC):
    """One way of signing in."""

    def __init__(self, settings: ServeSettings) -> None:
        self.settings, self.router = settings, APIRouter(prefix="/auth", include_in_schema=False)

    @abstractmethod
    def admit(self, request: Request) -> Response | None:
        """Sets `request.state.actor`, or gives the answer for someone who is not signed in."""

    def address(self, listening: str) -> str:
        """What a person opens."""
        return f"{self.settings.url or listening}/"


class SecretSignIn(SignIn):
    """For one scheduler at their own machine: the printed address holds a secret that lasts for this run."""

    def __init__(self, settings: ServeSettings, user: str) -> None:
        super().__init__(settings)
        self._secret, self._actor = secrets.token_urlsafe(32), Actor(user, frozenset({"scheduler"}))

    def admit(self, request: Request) -> Response | None:
        in_address = self._is_secret(request.query_params.get("token", ""))
        if in_address and not request.url.path.startswith("/api/"):
            request.session["user"] = self._actor.name
            # So that the secret is in no link that is copied from the address bar.
            return RedirectResponse(_own_address(request), 303)
        in_header = self._is_secret(request.headers.get("authorization", "").removeprefix("Bearer "))
        if not (in_address or in_header or "user" in request.session):
            return refusal(
                request, 401, "Open the address that `ttdb serve` printed. It is new at each start."
            )
        request.state.actor = self._actor
        return None

    def address(self, listening: str) -> str:
        return f"{listening}/?token={self._secret}"

    def _is_secret(self, given: str) -> bool:
        return secrets.compare_digest(given.encode(), self._secret.encode())


class ProxySignIn(SignIn):
    """A reverse proxy has signed the person in, and names them in a header."""

    def __init__(self, settings: ServeSettings, proxy: ProxySettings) -> None:
        super().__init__(settings)
        self._proxy = proxy

    def admit(self, request: Request) -> Response | None:
        names = request.headers.getlist(self._proxy.header)
        sender = ip_address(request.client.host) if request.client else None
        is_proxy = sender and any(sender in network for network in self._proxy.addresses)
        # Two of them would mean that the proxy passed on one that the browser made up.
        if not is_proxy or len(names) != 1 or not names[0].strip():
            return refusal(request, 401, f"Sign in at {self.settings.url}.")
        name = names[0].encode("latin-1").decode(errors="replace").strip()
        request.state.actor = actor_named(name, self.settings.roles)
        return None


class OidcSignIn(SignIn):
    """OpenID Connect's authorization code flow, with PKCE."""

    def __init__(self, settings: ServeSettings, oidc: OidcSettings) -> None:
        super().__init__(settings)
        if not (secret := os.environ.get(oidc.client_secret_env)):
            raise InputError(f"Put the client's secret in the environment variable {oidc.client_secret_env}.")
        self._oidc = oidc
        self._client: Any = OAuth().register(
            "provider",
            client_id=oidc.client_id,
            client_secret=secret,
            server_metadata_url=f"{oidc.issuer.rstrip('/')}/.well-known/openid-configuration",
            client_kwargs={"scope": oidc.scope, "code_challenge_method": "S256"},
        )
        self.router.get("/sign-in")(self._start)
        self.router.get("/callback")(self._finish)
        self.router.post("/sign-out")(self._sign_out)

    def admit(self, request: Request) -> Response | None:
        if name := request.session.get("user"):
            request.state.actor = actor_named(name, self.settings.roles)
            # Starlette gives the cookie a new life only when the session changes.
            if time.time() - request.session["renewed"] > _RENEWAL_SECONDS:
                request.session["renewed"] = time.time()
            return None
        if request.url.path.startswith("/api/"):
            return refusal(request, 401, "You are not signed in. Reload the page to sign in.")
        return RedirectResponse(url("/auth/sign-in", then=_own_address(request)), 303)

    async def _start(self, request: Request, then: str = "/") -> Response:
        is_own = then.startswith("/") and then[1:2] not in ("/", "\\") and then.isprintable()
        # Each try leaves its state in the cookie, which a browser drops once it is large.
        request.session.clear()
        request.session["then"] = then if is_own and len(then) < 1000 else "/"
        try:
            response: Response = await self._client.authorize_redirect(
                request, f"{self.settings.url}/auth/callback"
            )
        except MismatchingIssuerError:
            return refusal(
                request,
                503,
                f"The site at {self._oidc.issuer} does not give that as its issuer. Set `issuer` under "
                "[serve.oidc] to the one in the provider's /.well-known/openid-configuration.",
            )
        except _NO_PROVIDER:
            return refusal(request, 503, f"No sign-in service answers at {self._oidc.issuer}.")
        return response

    async def _finish(self, request: Request) -> Response:
        try:
            # Authlib checks the token's issuer and audience, and that both answers are of one person.
            token = await self._client.authorize_access_token(request)
            claims = token["userinfo"]
            if self._oidc.claim not in claims:
                claims = await self._client.userinfo(token=token)
        except (JoseError, KeyError, *_NO_PROVIDER):
            return refusal(request, 401, "Signing in did not succeed. Go to the front page to try again.")
        name = claims.get(self._oidc.claim)
        if not name or (self._oidc.claim == "email" and claims.get("email_verified") in (False, "false")):
            return refusal(request, 401, f"The sign-in service gave no verified {self._oidc.claim} for you.")
        then = request.session.get("then", "/")
        request.session.clear()
        request.session.update(user=str(name), renewed=time.time())
        return RedirectResponse(then, 303)

    async def _sign_out(self, request: Request) -> Response:
        request.session.clear()
        return render(request, "signed_out.html", 202)


def _own_address(request: Request) -> str:
    address = request.url.remove_query_params("token")
    path = "/" + address.path.lstrip("/\\")
    return f"{path}?{address.query}" if address.query else path
