"""Final examinations. Their data has no revisions, so loading it puts no version of the classes out of date.

Instead, an exam version holds all that it shows.
"""

from sqlalchemy import (
    Column,
    Date,
    Double,
    Table,
    UniqueConstraint,
)

from ttdb.db.tables.codes import professor, room, section, student, term, weekly_time
from ttdb.db.tables.columns import (
    UTCDateTime,
    big_number,
    flag,
    identity,
    metadata,
    number,
    one_in_a_term,
    part_of,
    refers_to,
    text,
)

period = part_of(
    term,
    "exam_period",
    [Column("exam_date", Date, nullable=False), number("start_minute"), number("position")],
    number("end_minute"),
    number("penalty"),
)
room_use = part_of(term, "exam_room", [refers_to(room)], number("capacity", optional=True), number("penalty"))
exam = part_of(
    term, "exam", [text("code")], number("minutes", optional=True), text("room_type"), number("spacing")
)
exam_class = part_of(term, "exam_class", [text("exam"), number("ordinal")], text("name"))
rule = part_of(
    term,
    "exam_rule",
    [number("ordinal")],
    text("kind"),
    Column("exam_date", Date),
    number("start_minute", optional=True),
    flag("is_local"),
)
rule_exam = part_of(term, "exam_rule_exam", [number("rule_ordinal"), number("ordinal")], text("name"))
rule_room = part_of(term, "exam_rule_room", [number("rule_ordinal"), number("ordinal")], refers_to(room))
competition = part_of(term, "exam_competition", [text("name")], number("weight"))

version = Table(
    "exam_version",
    metadata,
    identity(),
    refers_to(term),
    number("number"),
    Column("created_at", UTCDateTime, nullable=False),
    text("ttdb_version"),
    text("author"),
    text("origin"),
    number("parent", optional=True),
    big_number("seed", optional=True),
    Column("seconds", Double, nullable=False),
    big_number("moves"),
    *map(number, ("exams", "placed", "hard", "students", "two_at_once", "three_in_a_day")),
    big_number("cost"),
    # The only three columns that ever change.
    flag("is_latest"),
    flag("is_published"),
    Column("published_at", UTCDateTime),
    UniqueConstraint("term_id", "number"),
    one_in_a_term("exam_version", "is_latest"),
    one_in_a_term("exam_version", "is_published"),
)
cost = part_of(version, "exam_cost", [number("ordinal")], text("name"), big_number("cost"))
# Every exam has a row. Of the weekly time, which is the exam's own, only the hours count.
placement = part_of(
    version,
    "exam_placement",
    [text("exam")],
    number("ordinal"),
    text("title"),
    number("size"),
    number("minutes", optional=True),
    text("unplaced_reason"),
    Column("exam_date", Date),
    refers_to(weekly_time, optional=True),
    number("period_end_minute", optional=True),
    number("period_position", optional=True),
)
placement_class = part_of(
    version, "exam_placement_class", [text("exam"), number("ordinal")], refers_to(section)
)
placement_professor = part_of(
    version, "exam_placement_professor", [text("exam"), number("ordinal")], refers_to(professor)
)
placement_room = part_of(version, "exam_placement_room", [text("exam"), refers_to(room)], number("seats"))
seat = part_of(version, "exam_seat", [refers_to(student), text("exam")], refers_to(room, optional=True))
violation = part_of(
    version,
    "exam_violation",
    [number("ordinal")],
    text("level"),
    text("rule"),
    big_number("cost"),
    text("detail"),
)
matrix_row = part_of(
    version,
    "exam_matrix_row",
    [number("ordinal")],
    number("days"),
    number("start_minute"),
    number("end_minute", optional=True),
    Column("exam_date", Date, nullable=False),
    number("exam_start_minute"),
)

DATA = [period, room_use, exam, exam_class, rule, rule_exam, rule_room, competition]
PARTS = [cost, placement, placement_class, placement_professor, placement_room, seat, violation, matrix_row]
