"""Turns the model's keys into the ids of their rows, and back."""

from collections.abc import Callable, Iterable, Sequence
from itertools import filterfalse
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
        # By table, and by whether the blank key is NULL.
        self._ids: dict[tuple[Table, bool], dict[Any, int | None]] = {}

    def encode(self, columns: Sequence[Column[Any]], rows: Sequence[DbRow]) -> list[DbRow]:
        """The rows with ids in place of keys. A key that is new to the term is stored."""
        try:
            return self._encode_known(columns, rows)
        except KeyError:
            for index, column in enumerate(columns):
                if column.info:
                    self._store_new(column, map(itemgetter(index), rows))
            return self._encode_known(columns, rows)

    def _encode_known(self, columns: Sequence[Column[Any]], rows: Sequence[DbRow]) -> list[DbRow]:
        converters = [self._ids_for(each).__getitem__ if rows and each.info else None for each in columns]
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
            columns = _key_columns(table)
            query = select(table.c.id, *columns).where(table.c.term_id == self.term_id)
            rows = self.decode([table.c.id, *columns], fetch_rows(self.connection, query))
            keys = map(codec.from_row, *(map(itemgetter(n), rows) for n in range(1, len(columns) + 1)))
            self._keys[table] = dict(zip(map(itemgetter(0), rows), keys, strict=True))
            self._keys[table][None] = codec.blank
        return self._keys[table]

    def _ids_for(self, column: Column[Any]) -> dict[Any, int | None]:
        table, may_be_null = column.info["refers_to"], bool(column.nullable)
        if (table, may_be_null) not in self._ids:
            stored = self._stored(table).items()
            self._ids[table, may_be_null] = {k: id_ for id_, k in stored if id_ is not None or may_be_null}
        return self._ids[table, may_be_null]

    def _store_new(self, column: Column[Any], keys: Iterable[Any]) -> None:
        table = column.info["refers_to"]
        # Keys come nearly in order, and a set would shuffle them for the sort.
        if new := sorted(dict.fromkeys(filterfalse(self._ids_for(column).__contains__, keys))):
            rows = list(map(_CODECS.get(table, _PLAIN_CODE).to_row, new))
            insert_rows(self.connection, table, self.encode(_key_columns(table), rows), owner=(self.term_id,))
            del self._keys[table]
            self._ids = {key: each for key, each in self._ids.items() if key[0] is not table}


def _key_columns(table: Table) -> list[Column[Any]]:
    return [column for column in table.columns if column.name not in ("id", "term_id")]
