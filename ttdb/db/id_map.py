"""Turns the model's keys into the ids of their rows, and back."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Column, Connection, Table, select

from ttdb.db.bulk import DbRow, convert, fetch_rows, insert_rows
from ttdb.db.tables import codes
from ttdb.model.keys import MeetingKey, RoomKey, SectionKey
from ttdb.model.times import Time, clock, day_letters, days_from_letters, week_digits, weeks_from_digits


class _KeyCodec(NamedTuple):
    """How a key is written in the columns of its table, and what the model has in place of NULL."""

    to_row: Callable[[Any], DbRow]
    from_row: Callable[..., Any]
    blank: str | None = None


def _time_row(time: Time) -> DbRow:
    weeks = week_digits(time.weeks)
    return day_letters(time.days), time.start, time.end, weeks, clock(time.start), clock(time.end)


def _time(days: str, start: int, end: int, weeks: str, *_clocks: str) -> Time:
    return Time(days_from_letters(days), start, end, weeks_from_digits(weeks))


_PLAIN_CODE = _KeyCodec(lambda code: (code,), str, blank="")
_CODECS = {
    codes.room: _KeyCodec(tuple, RoomKey),
    codes.section: _KeyCodec(tuple, SectionKey),
    codes.meeting: _KeyCodec(
        lambda key: (key.section_key, key.meeting),
        lambda section, number: MeetingKey._make((*section, number)),
    ),
    codes.weekly_time: _KeyCodec(_time_row, _time),
}


class IdMap:
    """The ids of one term's codes, within one transaction."""

    def __init__(self, connection: Connection, term_id: int) -> None:
        self.connection = connection
        self.term_id = term_id
        self._keys: dict[Table, dict[int | None, Any]] = {}

    def encode(self, columns: Sequence[Column[Any]], rows: Sequence[DbRow]) -> list[DbRow]:
        """The rows with ids in place of keys. A key that is new to the term is stored."""
        converters = [
            self._ids(column, set(map(itemgetter(index), rows))).__getitem__ if rows and column.info else None
            for index, column in enumerate(columns)
        ]
        return list(convert(rows, converters))

    def decode(self, columns: Sequence[Column[Any]], rows: Sequence[DbRow]) -> list[DbRow]:
        converters = [
            self._stored(column.info["refers_to"]).__getitem__ if rows and column.info else None
            for column in columns
        ]
        return list(convert(rows, converters))

    def _stored(self, table: Table) -> dict[int | None, Any]:
        if table not in self._keys:
            codec = _CODECS.get(table, _PLAIN_CODE)
            columns = [table.c.id, *_key_columns(table)]
            rows = fetch_rows(self.connection, select(*columns).where(table.c.term_id == self.term_id))
            self._keys[table] = {row[0]: codec.from_row(*row[1:]) for row in self.decode(columns, rows)}
            self._keys[table][None] = codec.blank
        return self._keys[table]

    def _ids(self, column: Column[Any], wanted: set[Any]) -> dict[Any, int | None]:
        table = column.info["refers_to"]
        codec = _CODECS.get(table, _PLAIN_CODE)
        ids = {key: id_ for id_, key in self._stored(table).items() if id_ is not None or column.nullable}
        if missing := wanted - ids.keys():
            rows = self.encode(_key_columns(table), [codec.to_row(key) for key in sorted(missing)])
            insert_rows(self.connection, table, [(self.term_id, *row) for row in rows])
            del self._keys[table]
            return self._ids(column, set())
        return ids


def _key_columns(table: Table) -> list[Column[Any]]:
    return [column for column in table.columns if column.name not in ("id", "term_id")]
