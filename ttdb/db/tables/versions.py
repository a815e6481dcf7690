"""Versions of a term's schedule. Each names the revision of the data that it was made from."""

from typing import Literal

from sqlalchemy import (
    CheckConstraint,
    Column,
    Date,
    Double,
    ForeignKeyConstraint,
    Index,
    Table,
    UniqueConstraint,
)

from ttdb.db.tables.codes import course, meeting, room, section, student, weekly_time
from ttdb.db.tables.columns import (
    UTCDateTime,
    added,
    big_number,
    flag,
    identity,
    metadata,
    number,
    one_in_a_term,
    one_of,
    part_of,
    refers_to,
    text,
)
from ttdb.db.tables.data import revision
from ttdb.model.schedule import Origin

version = Table(
    "version",
    metadata,
    identity(),
    number("term_id"),
    number("number"),
    number("revision"),
    Column("created_at", UTCDateTime, nullable=False),
    text("ttdb_version"),
    text("origin"),
    # A number and not a foreign key, since the parent may be pruned.
    number("parent", optional=True),
    text("template"),
    text("method"),
    big_number("seed", optional=True),
    Column("seconds", Double, nullable=False),
    Column("first_valid_seconds", Double),
    big_number("moves"),
    number("meetings"),
    number("placed"),
    number("requests"),
    number("requests_met"),
    number("hard"),
    big_number("cost"),
    # The only two columns of a version that ever change.
    flag("is_latest"),
    flag("is_published"),
    added(number("tolerated")),
    added(number("accepted")),
    added(text("author")),
    UniqueConstraint("term_id", "number"),
    ForeignKeyConstraint(["term_id", "revision"], [revision.c.term_id, revision.c.number]),
    one_of("origin", Origin),
    one_in_a_term("version", "is_latest"),
    one_in_a_term("version", "is_published"),
)


setting = part_of(version, "version_setting", [text("name")], text("setting"))
cost = part_of(version, "version_cost", [number("ordinal")], text("name"), big_number("cost"))
# Every meeting has a row. One with neither a time nor a reason is to be arranged.
placement = part_of(
    version,
    "placement",
    [refers_to(meeting)],
    refers_to(weekly_time, optional=True),
    refers_to(room, optional=True),
    text("unplaced_reason", optional=True),
    CheckConstraint("room_id IS NULL OR weekly_time_id IS NOT NULL", name="room_needs_time"),
    Index(None, "version_id", "room_id"),
)
# A cancelled date has no `new_date`. Of the weekly time, only the hours count.
date_change = part_of(
    version,
    "date_change",
    [refers_to(meeting), Column("weekly_date", Date, nullable=False)],
    Column("new_date", Date),
    refers_to(weekly_time, optional=True),
    refers_to(room, optional=True),
    refers_to(room, "relocated_room_id", optional=True),
    flag("is_forced"),
    # The meeting doesn't fall on the date in this version. The row is kept for one in which it does again.
    flag("is_lapsed"),
)
# Why a meeting is not where the source has it. One that only fills the source's blanks has no row.
departure = part_of(version, "departure", [refers_to(meeting)], text("kind"), text("reason"))
enrollment = part_of(version, "enrollment", [refers_to(student), refers_to(section)])
unmet_request = part_of(version, "unmet_request", [refers_to(student), refers_to(course)], text("reason"))
# A tolerated conflict is a hard one with a flag.
violation = part_of(
    version,
    "violation",
    [number("ordinal")],
    text("level"),
    text("rule"),
    big_number("cost"),
    text("detail"),
    added(flag("is_tolerated")),
    added(flag("is_accepted")),
    one_of("level", Literal["hard", "medium", "soft"]),
)
trace_point = part_of(
    version,
    "trace_point",
    [number("ordinal")],
    Column("seconds", Double),
    big_number("moves"),
    Column("temperature", Double),
    big_number("cost"),
    big_number("best_cost"),
    number("unplaced"),
    Column("specific_heat", Double),
)

PARTS = [setting, cost, placement, departure, date_change, enrollment, unmet_request, violation, trace_point]
