"""A term's data as it is now, whatever its versions have."""

from ttdb.db import Database
from ttdb.model.term import Term
from ttdb.services.context import check_term
from ttdb.services.memo import Memo

_TERMS = Memo[Term](3)


def today(db: Database, code: str) -> Term:
    """It has no students. It is shared, so it must not be changed."""
    check_term(db, code)
    key = db, code, db.fingerprint(code), tuple(db.read_bookings(code).items())
    return _TERMS.get(key, lambda: db.read_without_students(code))
