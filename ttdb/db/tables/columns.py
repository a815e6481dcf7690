"""Shorthand for the kinds of column and constraint that the tables share."""

from datetime import UTC, datetime
from typing import Any, TypeVar, get_args

from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    ColumnElement,
    DateTime,
    Dialect,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    PrimaryKeyConstraint,
    Table,
    Text,
    TypeDecorator,
    column,
    false,
)
from sqlalchemy.schema import SchemaItem

T = TypeVar("T")
ADDED_COLUMNS: set[Column[Any]] = set()

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


class UTCDateTime(TypeDecorator[datetime]):
    """A date and time stored as UTC, because SQLite keeps no time zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


def identity() -> Column[int]:
    return Column("id", Integer, primary_key=True)


def text(name: str, *, optional: bool = False) -> Column[str]:
    return Column(name, Text, nullable=optional)


def number(name: str, *, optional: bool = False) -> Column[int]:
    return Column(name, Integer, nullable=optional, autoincrement=False)


def big_number(name: str, *, optional: bool = False) -> Column[int]:
    return Column(name, BigInteger, nullable=optional)


def flag(name: str) -> Column[bool]:
    return Column(name, Boolean, nullable=False)


def added(column: Column[T]) -> Column[T]:
    """Marks a column that the first schema lacked. It comes last, and older rows have it empty."""
    empty: dict[type, Any] = {Text: "", Integer: "0", Boolean: false()}
    default = None if column.nullable else empty[type(column.type)]
    later = Column(column.name, column.type, nullable=column.nullable, server_default=default)
    ADDED_COLUMNS.add(later)
    return later


def refers_to(table: Table, name: str = "", *, optional: bool = False) -> Column[int]:
    """A foreign key, called `room_id` for `room` unless it is given a name."""
    name = name or f"{table.name}_id"
    return Column(name, Integer, ForeignKey(table.c.id), nullable=optional, info={"refers_to": table})


def one_of(name: str, literal: Any) -> CheckConstraint:
    # SQLite builds a table for a long IN list again for each row that it checks.
    return CheckConstraint(" OR ".join(f"{name} = '{value}'" for value in get_args(literal)), name=name)


def not_negative(*names: str) -> CheckConstraint:
    return CheckConstraint(" AND ".join(f"{name} >= 0" for name in names), name="not_negative")


def part_of(owner: Table, name: str, key: list[Column[Any]], *rest: SchemaItem) -> Table:
    """A table whose rows belong to a row of `owner`, and are told apart there by `key`."""
    primary_key = PrimaryKeyConstraint(f"{owner.name}_id", *(each.name for each in key))
    return Table(name, metadata, refers_to(owner), *key, *rest, primary_key, sqlite_with_rowid=False)


def one_in_a_term(table: str, name: str) -> Index:
    """Lets only one of a term's rows have this flag set."""
    where: ColumnElement[bool] = column(name)
    return Index(f"uq_{table}_{name}", "term_id", unique=True, sqlite_where=where, postgresql_where=where)
