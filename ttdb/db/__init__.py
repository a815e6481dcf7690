"""Terms and versions in and out of SQLite or PostgreSQL."""

from ttdb.db.backup import Upgrade
from ttdb.db.database import Database, open_database, upgrade_database
from ttdb.db.errors import UnavailableError
from ttdb.db.logs import Publication, Run
from ttdb.db.query import QueryResult

__all__ = [
    "Database",
    "Publication",
    "QueryResult",
    "Run",
    "UnavailableError",
    "Upgrade",
    "open_database",
    "upgrade_database",
]
