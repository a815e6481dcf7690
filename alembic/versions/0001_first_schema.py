"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "link_secret",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("secret", sa.LargeBinary(), nullable=False),
        sa.CheckConstraint("id = 1", name=op.f("ck_link_secret_one_row")),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "nightly_run",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term", sa.Text(), nullable=False),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("summary", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "student_link",
        sa.Column("student", sa.Text(), nullable=False),
        sa.Column("generation", sa.Integer(), autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("student"),
    )
    op.create_table(
        "term",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("code", name=op.f("uq_term_code")),
    )
    op.create_table(
        "building",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("code", "term_id", name="uq_building"),
    )
    with op.batch_alter_table("building", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_building_term_id"), ["term_id"], unique=False)

    op.create_table(
        "course",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("code", "term_id", name="uq_course"),
    )
    with op.batch_alter_table("course", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_course_term_id"), ["term_id"], unique=False)

    op.create_table(
        "department",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("code", "term_id", name="uq_department"),
    )
    with op.batch_alter_table("department", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_department_term_id"), ["term_id"], unique=False)

    op.create_table(
        "pattern",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("code", "term_id", name="uq_pattern"),
    )
    with op.batch_alter_table("pattern", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_pattern_term_id"), ["term_id"], unique=False)

    op.create_table(
        "professor",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("code", "term_id", name="uq_professor"),
    )
    with op.batch_alter_table("professor", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_professor_term_id"), ["term_id"], unique=False)

    op.create_table(
        "revision",
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("term_id", "number"),
    )
    op.create_table(
        "student",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("code", "term_id", name="uq_student"),
    )
    with op.batch_alter_table("student", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_student_term_id"), ["term_id"], unique=False)

    op.create_table(
        "weekly_time",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("days", sa.Text(), nullable=False),
        sa.Column("start_minute", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("end_minute", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("weeks", sa.Text(), nullable=False),
        sa.Column("start_time", sa.Text(), nullable=False),
        sa.Column("end_time", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "0 <= start_minute AND start_minute <= end_minute", name=op.f("ck_weekly_time_order")
        ),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("days", "start_minute", "end_minute", "weeks", "term_id", name="uq_weekly_time"),
    )
    with op.batch_alter_table("weekly_time", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_weekly_time_term_id"), ["term_id"], unique=False)

    op.create_table(
        "building_data",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("building_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("latitude", sa.Double(), nullable=True),
        sa.Column("longitude", sa.Double(), nullable=True),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_building_data_revisions")),
        sa.ForeignKeyConstraint(["building_id"], ["building.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "building_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "building_priority",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("department_id", sa.Integer(), nullable=False),
        sa.Column("building_id", sa.Integer(), nullable=False),
        sa.Column("priority", sa.Integer(), autoincrement=False, nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_building_priority_revisions")),
        sa.ForeignKeyConstraint(["building_id"], ["building.id"]),
        sa.ForeignKeyConstraint(["department_id"], ["department.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "department_id", "building_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "competition",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("time_weight", sa.BigInteger(), nullable=False),
        sa.Column("room_weight", sa.BigInteger(), nullable=False),
        sa.Column("distribution_weight", sa.BigInteger(), nullable=False),
        sa.Column("student_weight", sa.BigInteger(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_competition_revisions")),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "course_data",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("course_id", sa.Integer(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("department_id", sa.Integer(), nullable=True),
        sa.Column("min_level", sa.Integer(), autoincrement=False, nullable=True),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_course_data_revisions")),
        sa.ForeignKeyConstraint(["course_id"], ["course.id"]),
        sa.ForeignKeyConstraint(["department_id"], ["department.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "course_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "course_major",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("course_id", sa.Integer(), nullable=False),
        sa.Column("major", sa.Text(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_course_major_revisions")),
        sa.ForeignKeyConstraint(["course_id"], ["course.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "course_id", "major", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "department_data",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("department_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("parent_id", sa.Integer(), nullable=True),
        sa.Column("home_building_id", sa.Integer(), nullable=True),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_department_data_revisions")),
        sa.ForeignKeyConstraint(["department_id"], ["department.id"]),
        sa.ForeignKeyConstraint(["home_building_id"], ["building.id"]),
        sa.ForeignKeyConstraint(["parent_id"], ["department.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "department_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "department_distance",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("department_id", sa.Integer(), nullable=False),
        sa.Column("building_id", sa.Integer(), nullable=False),
        sa.Column("minutes", sa.Integer(), autoincrement=False, nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_department_distance_revisions")),
        sa.CheckConstraint("minutes >= 0", name=op.f("ck_department_distance_not_negative")),
        sa.ForeignKeyConstraint(["building_id"], ["building.id"]),
        sa.ForeignKeyConstraint(["department_id"], ["department.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "department_id", "building_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "distance",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("from_building_id", sa.Integer(), nullable=False),
        sa.Column("to_building_id", sa.Integer(), nullable=False),
        sa.Column("minutes", sa.Integer(), autoincrement=False, nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_distance_revisions")),
        sa.CheckConstraint("minutes >= 0", name=op.f("ck_distance_not_negative")),
        sa.ForeignKeyConstraint(["from_building_id"], ["building.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.ForeignKeyConstraint(["to_building_id"], ["building.id"]),
        sa.PrimaryKeyConstraint("term_id", "from_building_id", "to_building_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "holiday",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("holiday_date", sa.Date(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_holiday_revisions")),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "holiday_date", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "pattern_data",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("pattern_id", sa.Integer(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_pattern_data_revisions")),
        sa.ForeignKeyConstraint(["pattern_id"], ["pattern.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "pattern_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "pattern_time",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("pattern_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("weekly_time_id", sa.Integer(), nullable=False),
        sa.Column("penalty", sa.BigInteger(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_pattern_time_revisions")),
        sa.ForeignKeyConstraint(["pattern_id"], ["pattern.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.ForeignKeyConstraint(["weekly_time_id"], ["weekly_time.id"]),
        sa.PrimaryKeyConstraint("term_id", "pattern_id", "ordinal", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "preference",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("who", sa.Text(), nullable=False),
        sa.Column("level", sa.Text(), nullable=False),
        sa.Column("weekly_time_id", sa.Integer(), nullable=True),
        sa.Column("building_id", sa.Integer(), nullable=True),
        sa.Column("room", sa.Text(), nullable=False),
        sa.Column("room_type", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "kind = 'professor' OR kind = 'course' OR kind = 'class'"
            " OR kind = 'department' OR kind = 'room' OR kind = 'group' OR kind = 'everyone'",
            name=op.f("ck_preference_kind"),
        ),
        sa.CheckConstraint(
            "level = 'require' OR level = 'prefer' OR level = 'avoid' OR level = 'never'",
            name=op.f("ck_preference_level"),
        ),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_preference_revisions")),
        sa.ForeignKeyConstraint(["building_id"], ["building.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.ForeignKeyConstraint(["weekly_time_id"], ["weekly_time.id"]),
        sa.PrimaryKeyConstraint("term_id", "ordinal", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "professor_data",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("professor_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("department_id", sa.Integer(), nullable=True),
        sa.Column("max_classes", sa.Integer(), autoincrement=False, nullable=True),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_professor_data_revisions")),
        sa.CheckConstraint("max_classes >= 0", name=op.f("ck_professor_data_not_negative")),
        sa.ForeignKeyConstraint(["department_id"], ["department.id"]),
        sa.ForeignKeyConstraint(["professor_id"], ["professor.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "professor_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "request",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("student_id", sa.Integer(), nullable=False),
        sa.Column("course_id", sa.Integer(), nullable=False),
        sa.Column("priority", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "priority = 'required' OR priority = 'preferred'", name=op.f("ck_request_priority")
        ),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_request_revisions")),
        sa.ForeignKeyConstraint(["course_id"], ["course.id"]),
        sa.ForeignKeyConstraint(["student_id"], ["student.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "student_id", "course_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "room",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("building_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["building_id"], ["building.id"]),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("building_id", "code", "term_id", name="uq_room"),
    )
    with op.batch_alter_table("room", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_room_term_id"), ["term_id"], unique=False)

    op.create_table(
        "rule",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("weight", sa.BigInteger(), nullable=True),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_rule_revisions")),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "ordinal", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "rule_argument",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("rule_ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("argument", sa.BigInteger(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_rule_argument_revisions")),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "rule_ordinal", "ordinal", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "section",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("course_id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["course_id"], ["course.id"]),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("course_id", "code", "term_id", name="uq_section"),
    )
    with op.batch_alter_table("section", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_section_term_id"), ["term_id"], unique=False)

    op.create_table(
        "student_data",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("student_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("major", sa.Text(), nullable=False),
        sa.Column("level", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("is_anonymous", sa.Boolean(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_student_data_revisions")),
        sa.ForeignKeyConstraint(["student_id"], ["student.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "student_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "student_group",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("student_id", sa.Integer(), nullable=False),
        sa.Column("group_name", sa.Text(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_student_group_revisions")),
        sa.ForeignKeyConstraint(["student_id"], ["student.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "student_id", "group_name", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "term_data",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("start_date", sa.Date(), nullable=False),
        sa.Column("end_date", sa.Date(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("timezone", sa.Text(), nullable=False),
        sa.Column("dates_inferred", sa.Boolean(), nullable=False),
        sa.Column("template", sa.Text(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_term_data_revisions")),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "version",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("ttdb_version", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("parent", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("template", sa.Text(), nullable=False),
        sa.Column("method", sa.Text(), nullable=False),
        sa.Column("seed", sa.BigInteger(), nullable=True),
        sa.Column("seconds", sa.Double(), nullable=False),
        sa.Column("first_valid_seconds", sa.Double(), nullable=True),
        sa.Column("moves", sa.BigInteger(), nullable=False),
        sa.Column("meetings", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("placed", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("requests", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("requests_met", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("hard", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("cost", sa.BigInteger(), nullable=False),
        sa.Column("is_latest", sa.Boolean(), nullable=False),
        sa.Column("is_published", sa.Boolean(), nullable=False),
        sa.CheckConstraint(
            "origin = 'imported' OR origin = 'solved' OR origin = 'edited'", name=op.f("ck_version_origin")
        ),
        sa.ForeignKeyConstraint(["term_id", "revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("term_id", "number", name=op.f("uq_version_term_id_number")),
    )
    with op.batch_alter_table("version", schema=None) as batch_op:
        batch_op.create_index(
            "uq_version_is_latest",
            ["term_id"],
            unique=True,
            sqlite_where=sa.text("is_latest"),
            postgresql_where=sa.text("is_latest"),
        )
        batch_op.create_index(
            "uq_version_is_published",
            ["term_id"],
            unique=True,
            sqlite_where=sa.text("is_published"),
            postgresql_where=sa.text("is_published"),
        )

    op.create_table(
        "enrollment",
        sa.Column("version_id", sa.Integer(), nullable=False),
        sa.Column("student_id", sa.Integer(), nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"]),
        sa.ForeignKeyConstraint(["student_id"], ["student.id"]),
        sa.ForeignKeyConstraint(["version_id"], ["version.id"]),
        sa.PrimaryKeyConstraint("version_id", "student_id", "section_id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "meeting",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"]),
        sa.ForeignKeyConstraint(["term_id"], ["term.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("section_id", "number", "term_id", name="uq_meeting"),
    )
    with op.batch_alter_table("meeting", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_meeting_term_id"), ["term_id"], unique=False)

    op.create_table(
        "publication",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("version_id", sa.Integer(), nullable=False),
        sa.Column("published_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("destination", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["version_id"], ["version.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    with op.batch_alter_table("publication", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_publication_version_id"), ["version_id"], unique=False)

    op.create_table(
        "registration",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("student_id", sa.Integer(), nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_registration_revisions")),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"]),
        sa.ForeignKeyConstraint(["student_id"], ["student.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "student_id", "section_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "room_data",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("room_id", sa.Integer(), nullable=False),
        sa.Column("capacity", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("room_type", sa.Text(), nullable=False),
        sa.Column("department_id", sa.Integer(), nullable=True),
        sa.Column("capacity_inferred", sa.Boolean(), nullable=False),
        sa.Column("type_inferred", sa.Boolean(), nullable=False),
        sa.CheckConstraint("capacity >= 0", name=op.f("ck_room_data_not_negative")),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_room_data_revisions")),
        sa.ForeignKeyConstraint(["department_id"], ["department.id"]),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "room_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "room_feature",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("room_id", sa.Integer(), nullable=False),
        sa.Column("feature", sa.Text(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_room_feature_revisions")),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "room_id", "feature", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "rule_class",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("rule_ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_rule_class_revisions")),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "rule_ordinal", "ordinal", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "section_data",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("section_id", sa.Integer(), nullable=False),
        sa.Column("component", sa.Text(), nullable=False),
        sa.Column("parent_id", sa.Integer(), nullable=True),
        sa.Column("configuration", sa.Text(), nullable=False),
        sa.Column("seat_limit", sa.Integer(), autoincrement=False, nullable=True),
        sa.Column("enrolled", sa.Integer(), autoincrement=False, nullable=True),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_section_data_revisions")),
        sa.CheckConstraint("seat_limit >= 0 AND enrolled >= 0", name=op.f("ck_section_data_not_negative")),
        sa.ForeignKeyConstraint(["parent_id"], ["section.id"]),
        sa.ForeignKeyConstraint(["section_id"], ["section.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "section_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "trace_point",
        sa.Column("version_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("seconds", sa.Double(), nullable=True),
        sa.Column("moves", sa.BigInteger(), nullable=False),
        sa.Column("temperature", sa.Double(), nullable=True),
        sa.Column("cost", sa.BigInteger(), nullable=False),
        sa.Column("best_cost", sa.BigInteger(), nullable=False),
        sa.Column("unplaced", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("specific_heat", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(["version_id"], ["version.id"]),
        sa.PrimaryKeyConstraint("version_id", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "unmet_request",
        sa.Column("version_id", sa.Integer(), nullable=False),
        sa.Column("student_id", sa.Integer(), nullable=False),
        sa.Column("course_id", sa.Integer(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["course_id"], ["course.id"]),
        sa.ForeignKeyConstraint(["student_id"], ["student.id"]),
        sa.ForeignKeyConstraint(["version_id"], ["version.id"]),
        sa.PrimaryKeyConstraint("version_id", "student_id", "course_id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "version_cost",
        sa.Column("version_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("cost", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["version_id"], ["version.id"]),
        sa.PrimaryKeyConstraint("version_id", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "version_setting",
        sa.Column("version_id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("setting", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["version_id"], ["version.id"]),
        sa.PrimaryKeyConstraint("version_id", "name"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "violation",
        sa.Column("version_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("level", sa.Text(), nullable=False),
        sa.Column("rule", sa.Text(), nullable=False),
        sa.Column("cost", sa.BigInteger(), nullable=False),
        sa.Column("detail", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "level = 'hard' OR level = 'medium' OR level = 'soft'", name=op.f("ck_violation_level")
        ),
        sa.ForeignKeyConstraint(["version_id"], ["version.id"]),
        sa.PrimaryKeyConstraint("version_id", "ordinal"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "meeting_data",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("meeting_id", sa.Integer(), nullable=False),
        sa.Column("cross_list", sa.Text(), nullable=False),
        sa.Column("pattern_id", sa.Integer(), nullable=True),
        sa.Column("room_type", sa.Text(), nullable=False),
        sa.Column("start_date", sa.Date(), nullable=True),
        sa.Column("end_date", sa.Date(), nullable=True),
        sa.Column("weekly_time_id", sa.Integer(), nullable=True),
        sa.Column("room_id", sa.Integer(), nullable=True),
        sa.Column("pin", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "pin = '' OR pin = 'time' OR pin = 'room' OR pin = 'both'", name=op.f("ck_meeting_data_pin")
        ),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_meeting_data_revisions")),
        sa.ForeignKeyConstraint(["meeting_id"], ["meeting.id"]),
        sa.ForeignKeyConstraint(["pattern_id"], ["pattern.id"]),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.ForeignKeyConstraint(["weekly_time_id"], ["weekly_time.id"]),
        sa.PrimaryKeyConstraint("term_id", "meeting_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "meeting_feature",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("meeting_id", sa.Integer(), nullable=False),
        sa.Column("feature", sa.Text(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_meeting_feature_revisions")),
        sa.ForeignKeyConstraint(["meeting_id"], ["meeting.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "meeting_id", "feature", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "meeting_professor",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("meeting_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("professor_id", sa.Integer(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_meeting_professor_revisions")),
        sa.ForeignKeyConstraint(["meeting_id"], ["meeting.id"]),
        sa.ForeignKeyConstraint(["professor_id"], ["professor.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "meeting_id", "ordinal", "last_revision"),
        sqlite_with_rowid=False,
    )
    with op.batch_alter_table("meeting_professor", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_meeting_professor_term_id_professor_id"), ["term_id", "professor_id"], unique=False
        )

    op.create_table(
        "pin",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("meeting_id", sa.Integer(), nullable=False),
        sa.Column("weekly_time_id", sa.Integer(), nullable=True),
        sa.Column("room_id", sa.Integer(), nullable=True),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_pin_revisions")),
        sa.ForeignKeyConstraint(["meeting_id"], ["meeting.id"]),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.ForeignKeyConstraint(["weekly_time_id"], ["weekly_time.id"]),
        sa.PrimaryKeyConstraint("term_id", "meeting_id", "last_revision"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "placement",
        sa.Column("version_id", sa.Integer(), nullable=False),
        sa.Column("meeting_id", sa.Integer(), nullable=False),
        sa.Column("weekly_time_id", sa.Integer(), nullable=True),
        sa.Column("room_id", sa.Integer(), nullable=True),
        sa.Column("unplaced_reason", sa.Text(), nullable=True),
        sa.CheckConstraint(
            "room_id IS NULL OR weekly_time_id IS NOT NULL", name=op.f("ck_placement_room_needs_time")
        ),
        sa.ForeignKeyConstraint(["meeting_id"], ["meeting.id"]),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["version_id"], ["version.id"]),
        sa.ForeignKeyConstraint(["weekly_time_id"], ["weekly_time.id"]),
        sa.PrimaryKeyConstraint("version_id", "meeting_id"),
        sqlite_with_rowid=False,
    )
    with op.batch_alter_table("placement", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_placement_version_id_room_id"), ["version_id", "room_id"], unique=False
        )

    op.create_table(
        "room_option",
        sa.Column("term_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("last_revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("meeting_id", sa.Integer(), nullable=False),
        sa.Column("ordinal", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("room_id", sa.Integer(), nullable=False),
        sa.Column("penalty", sa.BigInteger(), nullable=False),
        sa.CheckConstraint("first_revision <= last_revision", name=op.f("ck_room_option_revisions")),
        sa.ForeignKeyConstraint(["meeting_id"], ["meeting.id"]),
        sa.ForeignKeyConstraint(["room_id"], ["room.id"]),
        sa.ForeignKeyConstraint(["term_id", "first_revision"], ["revision.term_id", "revision.number"]),
        sa.PrimaryKeyConstraint("term_id", "meeting_id", "ordinal", "last_revision"),
        sqlite_with_rowid=False,
    )
