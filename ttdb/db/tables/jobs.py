"""The application's jobs."""

from sqlalchemy import Column, LargeBinary, Table

from ttdb.db.tables.codes import term
from ttdb.db.tables.columns import UTCDateTime, flag, identity, metadata, refers_to, text

job = Table(
    "job",
    metadata,
    identity(),
    refers_to(term),
    text("kind"),
    text("title"),
    text("author"),
    text("state"),
    Column("started_at", UTCDateTime, nullable=False),
    Column("seen_at", UTCDateTime, nullable=False),
    flag("is_stopping"),
    # These four are JSON.
    text("request"),
    text("progress"),
    text("result"),
    text("differences"),
    Column("held", LargeBinary),
)
