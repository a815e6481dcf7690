"""Holds several terms at once."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

from ttdb.db import Database


@contextmanager
def lock_terms(db: Database, codes: Iterable[str], job: str) -> Iterator[None]:
    with ExitStack() as locks:
        for code in codes:
            locks.enter_context(db.lock_term(code, job))
        yield
