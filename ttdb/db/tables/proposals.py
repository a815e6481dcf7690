"""Departments' proposals."""

from sqlalchemy import Column, PrimaryKeyConstraint, Table

from ttdb.db.tables.codes import term
from ttdb.db.tables.columns import UTCDateTime, metadata, number, refers_to, text

# `amendment` and `breaks` are JSON.
proposal = Table(
    "proposal",
    metadata,
    refers_to(term),
    number("number"),
    text("department"),
    text("author"),
    Column("made_at", UTCDateTime, nullable=False),
    text("amendment"),
    text("was"),
    text("wanted"),
    text("note"),
    text("breaks"),
    text("state"),
    text("decided_by"),
    Column("decided_at", UTCDateTime),
    text("answer"),
    text("draft"),
    PrimaryKeyConstraint("term_id", "number"),
)
