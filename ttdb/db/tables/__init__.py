"""The schema. A change here needs a migration in alembic/versions."""

from ttdb.db.tables import (
    codes,
    data,
    days,
    drafts,
    exams,
    jobs,
    logs,
    proposals,
    row_edits,
    sources,
    versions,
)
from ttdb.db.tables.columns import metadata

__all__ = [
    "codes",
    "data",
    "days",
    "drafts",
    "exams",
    "jobs",
    "logs",
    "metadata",
    "proposals",
    "row_edits",
    "sources",
    "versions",
]
