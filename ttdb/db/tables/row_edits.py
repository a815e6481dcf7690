"""What people have done in forms."""

from sqlalchemy import Column, Table

from ttdb.db.tables.codes import term
from ttdb.db.tables.columns import UTCDateTime, identity, metadata, refers_to, text

row_edit = Table(
    "row_edit",
    metadata,
    identity(),
    refers_to(term),
    text("author"),
    Column("made_at", UTCDateTime, nullable=False),
    text("text"),
    text("made"),
    text("withdrawn"),
)
