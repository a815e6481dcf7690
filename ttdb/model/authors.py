"""Who is making changes. The database records it with each revision, version, publication and job."""

import getpass
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_signed_in: ContextVar[str] = ContextVar("signed_in", default="")


def current_author() -> str:
    """Whoever is signed in to the application, or else the machine's user. Empty if neither is known."""
    try:
        return _signed_in.get() or getpass.getuser()
    except (KeyError, OSError, ImportError):
        return ""


@contextmanager
def acting_as(name: str) -> Iterator[None]:
    token = _signed_in.set(name)
    try:
        yield
    finally:
        _signed_in.reset(token)
