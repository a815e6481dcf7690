"""The source's own keys, real dates, and what an office plans by."""

from datetime import date

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    _add_tables_and_columns()
    _fill_calendar_days()


def _fill_calendar_days() -> None:
    """Gives `calendar_day` every date from the earliest that is stored to the latest."""
    ends = [
        day.toordinal()
        for table in ("term_data", "meeting_data")
        for name in ("start_date", "end_date")
        for day in op.get_bind().scalars(
            sa.select(sa.column(name, sa.Date)).select_from(sa.table(table)).distinct()
        )
        if day
    ]
    if ends:
        names = ("ordinal", "weekday", "letter")
        table = sa.table("calendar_day", sa.column("day", sa.Date), *map(sa.column, names))
        rows = [
            {
                "day": day,
                "ordinal": day.toordinal(),
                "weekday": day.weekday(),
                "letter": "MTWRFSU"[day.weekday()],
            }
            for day in map(date.fromordinal, range(min(ends), max(ends) + 1))
        ]
        op.bulk_insert(table, rows)


def _add_tables_and_columns() -> None:
    op.create_table(
        "calendar_day",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("weekday", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("letter", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("day"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "draft",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("base", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("term_id", "name", name=op.f("uq_draft_term_id_name")),
    )
    op.create_table(
        "exam",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("minutes", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("room_type", sa.Text(), nullable=False),
        sa.Column("spacing", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "code"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_class",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("exam", sa.Text(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "exam", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_competition",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("weight", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "name"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_period",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("exam_date", sa.Date(), nullable=False),
        sa.Column("start_minute", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("end_minute", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("penalty", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "exam_date", "start_minute", "position"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_rule",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("exam_date", sa.Date(), nullable=True),
        sa.Column("start_minute", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("is_local", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_rule_exam",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("rule_ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "rule_ordinal", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_version",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("ttdb_version", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("parent", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("seed", sa.BigInteger(), nullable=True),
        sa.Column("seconds", sa.Double(), nullable=False),
        sa.Column("moves", sa.BigInteger(), nullable=False),
        sa.Column("exams", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("placed", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("hard", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("students", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("two_at_once", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("three_in_a_day", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("cost", sa.BigInteger(), nullable=False),
        sa.Column("is_latest", sa.Boolean(), nullable=False),
        sa.Column("is_published", sa.Boolean(), nullable=False),
        sa.Column("published_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("term_id", "number", name=op.f("uq_exam_version_term_id_number")),
    )
    op.create_index(
        "uq_exam_version_is_latest",
        "exam_version",
        ["term_id"],
        unique=True,
        sqlite_where=sa.text("is_latest"),
        postgresql_where=sa.text("is_latest"),
    )
    op.create_index(
        "uq_exam_version_is_published",
        "exam_version",
        ["term_id"],
        unique=True,
        sqlite_where=sa.text("is_published"),
        postgresql_where=sa.text("is_published"),
    )
    op.create_table(
        "job",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("seen_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("is_stopping", sa.Boolean(), nullable=False),
        sa.Column("request", sa.Text(), nullable=False),
        sa.Column("progress", sa.Text(), nullable=False),
        sa.Column("result", sa.Text(), nullable=False),
        sa.Column("differences", sa.Text(), nullable=False),
        sa.Column("held", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "kept_reading",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("signature", sa.Text(), nullable=False),
        sa.Column("table_name", sa.Text(), nullable=False),
        sa.Column("mapping", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "signature"),
    )
    op.create_table(
        "proposal",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("department", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("amendment", sa.Text(), nullable=False),
        sa.Column("was", sa.Text(), nullable=False),
        sa.Column("wanted", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("breaks", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("decided_by", sa.Text(), nullable=False),
        sa.Column("decided_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("answer", sa.Text(), nullable=False),
        sa.Column("draft", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "number"),
    )
    op.create_table(
        "row_edit",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("made", sa.Text(), nullable=False),
        sa.Column("withdrawn", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "source_file",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.Column("reading", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "ordinal"),
    )
    op.create_table(
        "term_copy",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("original", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id"),
    )
    op.create_table(
        "unfinished_publication",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("destination", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("published_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("exam_version", sa.Integer(), autoincrement=False, nullable=True),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "destination"),
    )
    op.create_table(
        "campus_distance",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("from_campus", sa.Text(), nullable=False),
        sa.Column("to_campus", sa.Text(), nullable=False),
        sa.Column("minutes", sa.Integer(), autoincrement=False, nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_campus_distance_revisions")),
        sa.CheckConstraint("minutes >= 0", name=op.f("ck_campus_distance_not_negative")),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "from_campus", "to_campus", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "cohort",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("size", sa.Integer(), autoincrement=False, nullable=True),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_cohort_revisions")),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "code", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "curriculum",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("cohort", sa.Text(), nullable=False),
        sa.Column("course_id", sa.Integer(), nullable=False),
        sa.Column("priority", sa.Text(), nullable=False),
        sa.Column("share", sa.Double(), nullable=False),
        sa.CheckConstraint(
            "priority = 'required' OR priority = 'preferred'", name=op.f("ck_curriculum_priority")
        ),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_curriculum_revisions")),
        sa.ForeignKeyConstraint(["course_id"], ["course.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "cohort", "course_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "day_swap",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("swap_date", sa.Date(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("follows", sa.Integer(), autoincrement=False, nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_day_swap_revisions")),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "swap_date", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "draft_entry",
        sa.Column("draft_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("made_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("edit", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["draft_id"], ["draft.id"]),
        sa.PrimaryKeyConstraint("draft_id", "number"),
    )
    op.create_table(
        "exam_cost",
        sa.Column("exam_version_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("cost", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["exam_version_id"], ["exam_version.id"]),
        sa.PrimaryKeyConstraint("exam_version_id", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_matrix_row",
        sa.Column("exam_version_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("days", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("start_minute", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("end_minute", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("exam_date", sa.Date(), nullable=False),
        sa.Column("exam_start_minute", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["exam_version_id"], ["exam_version.id"]),
        sa.PrimaryKeyConstraint("exam_version_id", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_placement",
        sa.Column("exam_version_id", sa.Integer(), nullable=False),
        sa.Column("exam", sa.Text(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("size", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("minutes", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("unplaced_reason", sa.Text(), nullable=False),
        sa.Column("exam_date", sa.Date(), nullable=True),
        sa.Column("weekly_time_id", sa.Integer(), nullable=True),
        sa.Column("period_end_minute", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("period_position", sa.Integer(), autoincrement=False, nullable=True),
        sa.ForeignKeyConstraint(["exam_version_id"], ["exam_version.id"]),
        sa.ForeignKeyConstraint(["weekly_time_id"], ["weekly_time.id"]),
        sa.PrimaryKeyConstraint("exam_version_id", "exam"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_placement_professor",
        sa.Column("exam_version_id", sa.Integer(), nullable=False),
        sa.Column("exam", sa.Text(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("professor_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["exam_version_id"], ["exam_version.id"]),
        sa.ForeignKeyConstraint(["professor_id"], ["professor.id"]),
        sa.PrimaryKeyConstraint("exam_version_id", "exam", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_violation",
        sa.Column("exam_version_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("level", sa.Text(), nullable=False),
        sa.Column("rule", sa.Text(), nullable=False),
        sa.Column("cost", sa.BigInteger(), nullable=False),
        sa.Column("detail", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["exam_version_id"], ["exam_version.id"]),
        sa.PrimaryKeyConstraint("exam_version_id", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "policy",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("department_id", sa.Integer(), nullable=True),
        sa.Column("weekly_time_id", sa.Integer(), nullable=False),
        sa.Column("max_share", sa.Double(), nullable=False),
        sa.Column("is_local", sa.Boolean(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_policy_revisions")),
        sa.ForeignKeyConstraint(["department_id"], ["department.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.ForeignKeyConstraint(["weekly_time_id"], ["weekly_time.id"]),
        sa.PrimaryKeyConstraint("term_id", "ordinal", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "unreadable_cell",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("table_name", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("row_number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("column_name", sa.Text(), nullable=False),
        sa.Column("cell", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_unreadable_cell_revisions")),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "ordinal", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "booking",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("start_date", sa.Date(), nullable=False),
        sa.Column("end_date", sa.Date(), nullable=False),
        sa.Column("weekly_time_id", sa.Integer(), nullable=False),
        sa.Column("room_id", sa.Integer(), nullable=False),
        sa.Column("is_local", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.ForeignKeyConstraint(["weekly_time_id"], ["weekly_time.id"]),
        sa.PrimaryKeyConstraint("term_id", "code"),
    )
    op.create_table(
        "exam_placement_class",
        sa.Column("exam_version_id", sa.Integer(), nullable=False),
        sa.Column("exam", sa.Text(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["exam_version_id"], ["exam_version.id"]),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"]),
        sa.PrimaryKeyConstraint("exam_version_id", "exam", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_placement_room",
        sa.Column("exam_version_id", sa.Integer(), nullable=False),
        sa.Column("exam", sa.Text(), nullable=False),
        sa.Column("room_id", sa.Integer(), nullable=False),
        sa.Column("seats", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["exam_version_id"], ["exam_version.id"]),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.PrimaryKeyConstraint("exam_version_id", "exam", "room_id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_room",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("room_id", sa.Integer(), nullable=False),
        sa.Column("capacity", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("penalty", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "room_id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_rule_room",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("rule_ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("room_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "rule_ordinal", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "exam_seat",
        sa.Column("exam_version_id", sa.Integer(), nullable=False),
        sa.Column("student_id", sa.Integer(), nullable=False),
        sa.Column("exam", sa.Text(), nullable=False),
        sa.Column("room_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["exam_version_id"], ["exam_version.id"]),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["student_id"], ["student.id"]),
        sa.PrimaryKeyConstraint("exam_version_id", "student_id", "exam"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "section_reservation",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.Column("reserved_for", sa.Text(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_section_reservation_revisions")),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "section_id", "reserved_for", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "acceptance",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("meeting_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("weekly_time_id", sa.Integer(), nullable=False),
        sa.Column("room_id", sa.Integer(), nullable=True),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_acceptance_revisions")),
        sa.ForeignKeyConstraint(["meeting_id"], ["meeting.id"]),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.ForeignKeyConstraint(["weekly_time_id"], ["weekly_time.id"]),
        sa.PrimaryKeyConstraint("term_id", "ordinal", "meeting_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "date_change",
        sa.Column("version_id", sa.Integer(), nullable=False),
        sa.Column("meeting_id", sa.Integer(), nullable=False),
        sa.Column("weekly_date", sa.Date(), nullable=False),
        sa.Column("new_date", sa.Date(), nullable=True),
        sa.Column("weekly_time_id", sa.Integer(), nullable=True),
        sa.Column("room_id", sa.Integer(), nullable=True),
        sa.Column("relocated_room_id", sa.Integer(), nullable=True),
        sa.Column("is_forced", sa.Boolean(), nullable=False),
        sa.Column("is_lapsed", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["meeting_id"], ["meeting.id"]),
        sa.ForeignKeyConstraint(["relocated_room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["version_id"], ["version.id"]),
        sa.ForeignKeyConstraint(["weekly_time_id"], ["weekly_time.id"]),
        sa.PrimaryKeyConstraint("version_id", "meeting_id", "weekly_date"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "departure",
        sa.Column("version_id", sa.Integer(), nullable=False),
        sa.Column("meeting_id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["meeting_id"], ["meeting.id"]),
        sa.ForeignKeyConstraint(["version_id"], ["version.id"]),
        sa.PrimaryKeyConstraint("version_id", "meeting_id"),
        sqlite_with_rowid=False,
    )
    op.add_column("building_data", sa.Column("campus", sa.Text(), server_default="", nullable=False))
    op.add_column("meeting_data", sa.Column("weeks", sa.Text(), server_default="", nullable=False))
    op.add_column("preference", sa.Column("start_date", sa.Date(), nullable=True))
    op.add_column("preference", sa.Column("end_date", sa.Date(), nullable=True))
    op.add_column(
        "preference", sa.Column("is_local", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
    op.add_column("publication", sa.Column("author", sa.Text(), server_default="", nullable=False))
    op.add_column("revision", sa.Column("author", sa.Text(), server_default="", nullable=False))
    op.add_column("revision", sa.Column("job", sa.Text(), server_default="", nullable=False))
    op.add_column("room_data", sa.Column("part_of", sa.Text(), server_default="", nullable=False))
    op.add_column("room_data", sa.Column("setup_minutes", sa.Integer(), server_default="0", nullable=False))
    op.add_column(
        "room_data", sa.Column("is_unlisted", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
    op.add_column("room_data", sa.Column("is_local", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("rule", sa.Column("is_local", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("section_data", sa.Column("class_id", sa.Text(), server_default="", nullable=False))
    op.add_column("section_data", sa.Column("cross_list_limit", sa.Integer(), nullable=True))
    op.add_column("term_data", sa.Column("week_start", sa.Integer(), server_default="0", nullable=False))
    op.add_column(
        "term_data", sa.Column("dates_guessed", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
    op.add_column("version", sa.Column("tolerated", sa.Integer(), server_default="0", nullable=False))
    op.add_column("version", sa.Column("accepted", sa.Integer(), server_default="0", nullable=False))
    op.add_column("version", sa.Column("author", sa.Text(), server_default="", nullable=False))
    op.add_column(
        "violation", sa.Column("is_tolerated", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
    op.add_column(
        "violation", sa.Column("is_accepted", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
