"""What has been published and run, and the keys to students' links."""

from sqlalchemy import CheckConstraint, Column, Index, LargeBinary, PrimaryKeyConstraint, Table

from ttdb.db.tables.codes import term
from ttdb.db.tables.columns import UTCDateTime, added, identity, metadata, number, refers_to, text
from ttdb.db.tables.versions import version

publication = Table(
    "publication",
    metadata,
    identity(),
    refers_to(version),
    Column("published_at", UTCDateTime, nullable=False),
    text("destination"),
    added(text("author")),
    Index(None, "version_id"),
)

# Written before a site changes, and removed as `publication` gets its row. One that stays was cut short.
unfinished_publication = Table(
    "unfinished_publication",
    metadata,
    refers_to(term),
    text("destination"),
    number("version"),
    Column("published_at", UTCDateTime, nullable=False),
    text("author"),
    number("exam_version", optional=True),
    PrimaryKeyConstraint("term_id", "destination"),
)

# No foreign keys: a run may fail before its term is stored, and its version may be pruned.
nightly_run = Table(
    "nightly_run",
    metadata,
    identity(),
    text("term"),
    Column("started_at", UTCDateTime, nullable=False),
    Column("finished_at", UTCDateTime),
    text("outcome"),
    number("version", optional=True),
    text("summary"),
)

link_secret = Table(
    "link_secret",
    metadata,
    number("id"),
    Column("secret", LargeBinary, nullable=False),
    PrimaryKeyConstraint("id"),
    CheckConstraint("id = 1", name="one_row"),
)

# By code, since a student's link is revoked in every term at once.
student_link = Table(
    "student_link", metadata, text("student"), number("generation"), PrimaryKeyConstraint("student")
)
