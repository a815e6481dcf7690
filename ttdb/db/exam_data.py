"""The tables that describe a term's exams, in and out."""

from dataclasses import replace

from sqlalchemy import Table, select

from ttdb.db.bulk import DbRow, fetch_rows, insert_rows
from ttdb.db.days import cover_days
from ttdb.db.id_map import IdMap
from ttdb.db.tables import exams as tables
from ttdb.model.exams import Exam, ExamPeriod, ExamRoomUse, ExamRule
from ttdb.model.grouping import grouped
from ttdb.model.term import Term


def with_exam_data(id_map: IdMap, term: Term) -> Term:
    rows = {table: read_owned(id_map, table, id_map.term_id) for table in tables.DATA}
    classes, named, rooms = (
        grouped((owner, item) for owner, _, item in rows[table])
        for table in (tables.exam_class, tables.rule_exam, tables.rule_room)
    )
    return replace(
        term,
        exam_periods={
            ExamPeriod(day, start, end, position): penalty
            for day, start, position, end, penalty in rows[tables.period]
        },
        exam_rooms={room: ExamRoomUse(*rest) for room, *rest in rows[tables.room_use]},
        exams={code: Exam(tuple(classes[code]), *rest) for code, *rest in rows[tables.exam]},
        exam_rules=[
            ExamRule(kind, tuple(named[n]), day, start, tuple(rooms[n]), is_local)
            for n, kind, day, start, is_local in rows[tables.rule]
        ],
        exam_competition=dict(rows[tables.competition]),
    )


def write_exam_data(id_map: IdMap, term: Term) -> None:
    exams, rules = term.exams.items(), list(enumerate(term.exam_rules, 1))
    rows: dict[Table, list[DbRow]] = {
        tables.period: [(p.day, p.start, p.position, p.end, cost) for p, cost in term.exam_periods.items()],
        tables.room_use: [(room, *use) for room, use in term.exam_rooms.items()],
        tables.exam: [(code, *exam[1:]) for code, exam in exams],
        tables.exam_class: [(code, *item) for code, exam in exams for item in enumerate(exam.classes, 1)],
        tables.rule: [(n, rule.kind, rule.day, rule.start, rule.local) for n, rule in rules],
        tables.rule_exam: [(n, *item) for n, rule in rules for item in enumerate(rule.exams, 1)],
        tables.rule_room: [(n, *item) for n, rule in rules for item in enumerate(rule.rooms, 1)],
        tables.competition: list(term.exam_competition.items()),
    }
    for table, own in rows.items():
        id_map.connection.execute(table.delete().where(table.c.term_id == id_map.term_id))
        write_owned(id_map, table, id_map.term_id, own)
    if term.exam_periods:
        cover_days(id_map.connection, [period.day for period in term.exam_periods])


def read_owned(id_map: IdMap, table: Table, owner_id: int) -> list[DbRow]:
    """The rows whose first column is that id, without it, in the order of their key."""
    owner, *columns = table.columns
    query = select(*columns).where(owner == owner_id).order_by(*table.primary_key)
    return id_map.decode(columns, fetch_rows(id_map.connection, query))


def write_owned(id_map: IdMap, table: Table, owner_id: int, rows: list[DbRow]) -> None:
    encoded = id_map.encode(list(table.columns)[1:], rows)
    insert_rows(id_map.connection, table, sorted(encoded), owner=(owner_id,))
