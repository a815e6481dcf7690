"""The days of the calendar, through which the view `occurrence_schedule` gives weekly times their dates."""

from sqlalchemy import Column, Date, PrimaryKeyConstraint, Table

from ttdb.db.tables.columns import metadata, number, text

# Has every date of every term. SQLite and PostgreSQL share no arithmetic on dates, so it counts them.
calendar_day = Table(
    "calendar_day",
    metadata,
    Column("day", Date, nullable=False),
    number("ordinal"),
    # Monday is 0.
    number("weekday"),
    text("letter"),
    PrimaryKeyConstraint("day"),
    sqlite_with_rowid=False,
)
