"""Leaves out the rows in which an export gives a section's exams among its meetings."""

import re
from functools import lru_cache

from ttdb.loaders.classes.records import MeetingRecord
from ttdb.loaders.parsers.values import fold
from ttdb.loaders.tables import InputTable
from ttdb.model.grouping import grouped

_EXAM = re.compile(r"(final|midterm)?(exam(en|e|ination)?s?|exm)(final)?|finl|finals?|fexm|midterm|klausur")


def without_exams(table: InputTable, records: list[MeetingRecord]) -> list[MeetingRecord]:
    """An exam has a kind that says so, in any column that is not read, where its section's classes don't."""
    if table.is_native:
        return records
    unread = sorted(set(range(len(table.headings))) - set(table.columns.values()))
    exams: set[MeetingRecord] = set()
    for own in grouped((record.key, record) for record in records if record.time).values():
        if own[0].row is own[-1].row and len({record.kind for record in own}) == 1:
            continue
        kinds = [[record.kind, *(record.row.cells[index] for index in unread)] for record in own]
        for column in zip(*kinds, strict=True):
            if len(set(column)) > 1 and not all(map(_is_exam, column)):
                exams.update(record for record, kind in zip(own, column, strict=True) if _is_exam(kind))
    for record in records:
        if record in exams:
            record.row.warn("exams among the meetings of a class were left out, in rows")
    return [record for record in records if record not in exams]


@lru_cache(maxsize=2**12)
def _is_exam(kind: str) -> bool:
    return bool(_EXAM.fullmatch(fold(kind)))
