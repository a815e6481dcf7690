"""Where a term came from: the files of its classes, or the term that it is a copy of."""

from sqlalchemy import Column, LargeBinary, PrimaryKeyConstraint, Table

from ttdb.db.tables.codes import term
from ttdb.db.tables.columns import metadata, number, refers_to, text

# The files of the last load that had classes, gzipped. `reading` is the load's mapping, as JSON.
source_file = Table(
    "source_file",
    metadata,
    refers_to(term),
    number("ordinal"),
    text("name"),
    Column("content", LargeBinary, nullable=False),
    text("reading"),
    PrimaryKeyConstraint("term_id", "ordinal"),
)

# How exports with these headings were read, so that the next one is read alike. `mapping` is JSON.
kept_reading = Table(
    "kept_reading",
    metadata,
    refers_to(term),
    text("signature"),
    text("table_name"),
    text("mapping"),
    PrimaryKeyConstraint("term_id", "signature"),
)

# `original` is empty once that term is deleted.
term_copy = Table("term_copy", metadata, refers_to(term), text("original"), PrimaryKeyConstraint("term_id"))
