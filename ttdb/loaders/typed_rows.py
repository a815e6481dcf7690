"""Reads rows that a person has typed in a form, with the readers that a load uses."""

from collections.abc import Mapping, Sequence

from ttdb.loaders.context import LoadContext
from ttdb.loaders.findings import Findings
from ttdb.loaders.folder import READERS
from ttdb.loaders.inference import infer_types
from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.parsers.dates import DateReader
from ttdb.loaders.tables import InputTable
from ttdb.model.keys import RoomKey
from ttdb.model.term import Room, Term


def read_typed(term: Term, table: str, rows: Sequence[Mapping[str, str]]) -> tuple[Term, Findings]:
    """A copy of the term with just these rows in the table, and what is wrong with them."""
    findings, names = Findings(), sorted({name for row in rows for name in row})
    cells = {number: [row.get(name, "") for name in names] for number, row in enumerate(rows, 1)}
    columns = {(name, 1): index for index, name in enumerate(names)}
    load = _context(
        term, [InputTable(table, "The form", (), 0, names, columns, True, cells, findings)], findings
    )
    READERS[table](load)
    return load.term, findings


def with_rooms_replaced(term: Term, rooms: dict[RoomKey, Room]) -> Term:
    """A class that took its type from a guess about its room follows the correction, as in a load."""
    load = _context(term, [], Findings())
    load.term.rooms, load.rooms_as_given = rooms, set(rooms)
    infer_types(load)
    return load.term


def _context(term: Term, tables: list[InputTable], findings: Findings) -> LoadContext:
    return LoadContext(term, tables, LoadMapping(), DateReader(near=term.start_date), findings)
