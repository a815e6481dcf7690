"""One row for each code that a term has ever used. These rows never change, so anything may refer to them."""

from typing import Any

from sqlalchemy import CheckConstraint, Column, Index, Table, UniqueConstraint
from sqlalchemy.schema import SchemaItem

from ttdb.db.tables.columns import identity, metadata, number, refers_to, text

term = Table("term", metadata, identity(), text("code"), UniqueConstraint("code"))


def _codes(name: str, key: list[Column[Any]], *rest: SchemaItem) -> Table:
    unique = UniqueConstraint(*(column.name for column in key), "term_id", name=f"uq_{name}")
    return Table(name, metadata, identity(), refers_to(term), *key, *rest, unique, Index(None, "term_id"))


building = _codes("building", [text("code")])
department = _codes("department", [text("code")])
room = _codes("room", [refers_to(building), text("code")])
professor = _codes("professor", [text("code")])
pattern = _codes("pattern", [text("code")])
course = _codes("course", [text("code")])
section = _codes("section", [refers_to(course), text("code")])
meeting = _codes("meeting", [refers_to(section), number("number")])
student = _codes("student", [text("code")])

# `weeks` has a 0 or 1 for each week from the term's first, and is empty for every week.
weekly_time = _codes(
    "weekly_time",
    [text("days"), number("start_minute"), number("end_minute"), text("weeks")],
    text("start_time"),
    text("end_time"),
    CheckConstraint("0 <= start_minute AND start_minute <= end_minute", name="order"),
)
