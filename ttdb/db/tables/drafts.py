"""Drafts and their logs."""

from sqlalchemy import Column, PrimaryKeyConstraint, Table, UniqueConstraint

from ttdb.db.tables.codes import term
from ttdb.db.tables.columns import UTCDateTime, identity, metadata, number, refers_to, text

# `base` is a version's number.
draft = Table(
    "draft",
    metadata,
    identity(),
    refers_to(term),
    text("name"),
    number("base"),
    text("author"),
    Column("created_at", UTCDateTime, nullable=False),
    UniqueConstraint("term_id", "name"),
)

# `edit` is a DraftEdit, as JSON.
draft_entry = Table(
    "draft_entry",
    metadata,
    refers_to(draft),
    number("number"),
    text("author"),
    Column("made_at", UTCDateTime, nullable=False),
    text("kind"),
    text("text"),
    text("edit"),
    PrimaryKeyConstraint("draft_id", "number"),
)
