"""A term's data. Each load that changes it makes a revision, and a row holds for a run of revisions."""

from typing import Any

from sqlalchemy import (
    CheckConstraint,
    Column,
    Date,
    Double,
    ForeignKeyConstraint,
    Index,
    PrimaryKeyConstraint,
    Table,
)
from sqlalchemy.schema import SchemaItem

from ttdb.db.tables.codes import (
    building,
    course,
    department,
    meeting,
    pattern,
    professor,
    room,
    section,
    student,
    term,
    weekly_time,
)
from ttdb.db.tables.columns import (
    UTCDateTime,
    added,
    big_number,
    flag,
    metadata,
    not_negative,
    number,
    one_of,
    refers_to,
    text,
)
from ttdb.model.rules import PreferenceKind, PreferenceLevel
from ttdb.model.term import PinKind, Priority

# The `last_revision` of a row that is not retired. Unlike NULL it works in a primary key and in BETWEEN.
CURRENT = 2**31 - 1

revision = Table(
    "revision",
    metadata,
    refers_to(term),
    number("number"),
    Column("created_at", UTCDateTime, nullable=False),
    text("fingerprint"),
    added(text("author")),
    # What held the term's lock, such as `load`. Empty if nothing did.
    added(text("job")),
    PrimaryKeyConstraint("term_id", "number"),
)


def _data(name: str, key: list[Column[Any]], *rest: SchemaItem) -> Table:
    return Table(
        name,
        metadata,
        number("term_id"),
        number("first_revision"),
        number("last_revision"),
        *key,
        *rest,
        PrimaryKeyConstraint("term_id", *(column.name for column in key), "last_revision"),
        ForeignKeyConstraint(["term_id", "first_revision"], [revision.c.term_id, revision.c.number]),
        CheckConstraint("first_revision <= last_revision", name="revisions"),
        sqlite_with_rowid=False,
    )


def own_columns(table: Table) -> list[Column[Any]]:
    """The key and then the values: all but the term and the revisions."""
    return list(table.columns)[3:]


term_data = _data(
    "term_data",
    [],
    Column("start_date", Date, nullable=False),
    Column("end_date", Date, nullable=False),
    text("name"),
    text("timezone"),
    flag("dates_inferred"),
    text("template"),
    added(number("week_start")),
    added(flag("dates_guessed")),
)
competition = _data(
    "competition",
    [],
    *(big_number(f"{name}_weight") for name in ("time", "room", "distribution", "student")),
)
holiday = _data("holiday", [Column("holiday_date", Date, nullable=False)], text("name"))
# `follows` is the weekday whose classes the date has. Monday is 0.
day_swap = _data("day_swap", [Column("swap_date", Date, nullable=False)], text("name"), number("follows"))

building_data = _data(
    "building_data",
    [refers_to(building)],
    text("name"),
    Column("latitude", Double),
    Column("longitude", Double),
    added(text("campus")),
)
campus_distance = _data(
    "campus_distance", [text("from_campus"), text("to_campus")], number("minutes"), not_negative("minutes")
)
distance = _data(
    "distance",
    [refers_to(building, "from_building_id"), refers_to(building, "to_building_id")],
    number("minutes"),
    not_negative("minutes"),
)
department_data = _data(
    "department_data",
    [refers_to(department)],
    text("name"),
    refers_to(department, "parent_id", optional=True),
    refers_to(building, "home_building_id", optional=True),
)
department_distance = _data(
    "department_distance",
    [refers_to(department), refers_to(building)],
    number("minutes"),
    not_negative("minutes"),
)
building_priority = _data(
    "building_priority", [refers_to(department), refers_to(building)], number("priority")
)
room_data = _data(
    "room_data",
    [refers_to(room)],
    number("capacity", optional=True),
    text("room_type"),
    refers_to(department, optional=True),
    flag("capacity_inferred"),
    flag("type_inferred"),
    added(text("part_of")),
    added(number("setup_minutes")),
    added(flag("is_unlisted")),
    added(flag("is_local")),
    not_negative("capacity"),
)
room_feature = _data("room_feature", [refers_to(room), text("feature")])

professor_data = _data(
    "professor_data",
    [refers_to(professor)],
    text("name"),
    refers_to(department, optional=True),
    number("max_classes", optional=True),
    not_negative("max_classes"),
)
# A pattern that has no row here is one of the built-in grids.
pattern_data = _data("pattern_data", [refers_to(pattern)])
pattern_time = _data(
    "pattern_time", [refers_to(pattern), number("ordinal")], refers_to(weekly_time), big_number("penalty")
)
course_data = _data(
    "course_data",
    [refers_to(course)],
    text("title"),
    refers_to(department, optional=True),
    number("min_level", optional=True),
)
course_major = _data("course_major", [refers_to(course), text("major")])
section_data = _data(
    "section_data",
    [refers_to(section)],
    text("component"),
    refers_to(section, "parent_id", optional=True),
    text("configuration"),
    number("seat_limit", optional=True),
    number("enrolled", optional=True),
    added(text("class_id")),
    added(number("cross_list_limit", optional=True)),
    not_negative("seat_limit", "enrolled"),
)
section_reservation = _data("section_reservation", [refers_to(section), text("reserved_for")])
meeting_data = _data(
    "meeting_data",
    [refers_to(meeting)],
    text("cross_list"),
    refers_to(pattern, optional=True),
    text("room_type"),
    Column("start_date", Date),
    Column("end_date", Date),
    refers_to(weekly_time, optional=True),
    refers_to(room, optional=True),
    text("pin"),
    added(text("weeks")),
    one_of("pin", PinKind),
)
meeting_professor = _data(
    "meeting_professor",
    [refers_to(meeting), number("ordinal")],
    refers_to(professor),
    Index(None, "term_id", "professor_id"),
)
meeting_feature = _data("meeting_feature", [refers_to(meeting), text("feature")])
room_option = _data(
    "room_option", [refers_to(meeting), number("ordinal")], refers_to(room), big_number("penalty")
)
pin = _data(
    "pin", [refers_to(meeting)], refers_to(weekly_time, optional=True), refers_to(room, optional=True)
)
# A row for each class of an accepted conflict.
acceptance = _data(
    "acceptance",
    [number("ordinal"), refers_to(meeting)],
    text("kind"),
    refers_to(weekly_time),
    refers_to(room, optional=True),
)

student_data = _data(
    "student_data",
    [refers_to(student)],
    text("name"),
    text("major"),
    number("level", optional=True),
    flag("is_anonymous"),
)
student_group = _data("student_group", [refers_to(student), text("group_name")])
request = _data(
    "request", [refers_to(student), refers_to(course)], text("priority"), one_of("priority", Priority)
)
# Who is registered now. Where a version seats them is in `enrollment`.
registration = _data("registration", [refers_to(student), refers_to(section)])

preference = _data(
    "preference",
    [number("ordinal")],
    text("kind"),
    text("who"),
    text("level"),
    refers_to(weekly_time, optional=True),
    refers_to(building, optional=True),
    text("room"),
    text("room_type"),
    added(Column("start_date", Date)),
    added(Column("end_date", Date)),
    added(flag("is_local")),
    one_of("kind", PreferenceKind),
    one_of("level", PreferenceLevel),
)
rule = _data(
    "rule", [number("ordinal")], text("kind"), big_number("weight", optional=True), added(flag("is_local"))
)
rule_argument = _data("rule_argument", [number("rule_ordinal"), number("ordinal")], big_number("argument"))
rule_class = _data("rule_class", [number("rule_ordinal"), number("ordinal")], refers_to(section))

cohort = _data("cohort", [text("code")], text("name"), number("size", optional=True))
curriculum = _data(
    "curriculum",
    [text("cohort"), refers_to(course)],
    text("priority"),
    Column("share", Double, nullable=False),
    one_of("priority", Priority),
)
policy = _data(
    "policy",
    [number("ordinal")],
    text("name"),
    refers_to(department, optional=True),
    refers_to(weekly_time),
    Column("max_share", Double, nullable=False),
    flag("is_local"),
)
unreadable_cell = _data(
    "unreadable_cell",
    [number("ordinal")],
    text("table_name"),
    text("source"),
    number("row_number"),
    text("column_name"),
    text("cell"),
    text("message"),
)

# It has no revisions, and nor have the tables of exams.
booking = Table(
    "booking",
    metadata,
    refers_to(term),
    text("code"),
    text("title"),
    Column("start_date", Date, nullable=False),
    Column("end_date", Date, nullable=False),
    refers_to(weekly_time),
    refers_to(room),
    flag("is_local"),
    PrimaryKeyConstraint("term_id", "code"),
)

TABLES = [table for table in metadata.tables.values() if "first_revision" in table.c]
