"""Terms and versions in and out of SQLite or PostgreSQL."""

from ttdb.db.backup import Upgrade
from ttdb.db.database import Database, open_database, upgrade_database
from ttdb.db.errors import UnavailableError
from ttdb.db.logs import NightlyRun, Publication
from ttdb.db.query import QueryResult

__all__ = [
    "Database",
    "NightlyRun",
    "Publication",
    "QueryResult",
    "UnavailableError",
    "Upgrade",
    "open_database",
    "upgrade_database",
]
