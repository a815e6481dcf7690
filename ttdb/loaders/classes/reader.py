"""The steps from rows of classes to a term's sections and meetings."""

from dataclasses import replace

from ttdb.loaders.classes.calendar import settle_dates, settle_sessions
from ttdb.loaders.classes.exam_rows import without_exams
from ttdb.loaders.classes.exported import add_exported
from ttdb.loaders.classes.last_good import keep_last_good
from ttdb.loaders.classes.locations import locate
from ttdb.loaders.classes.native import add_native
from ttdb.loaders.classes.records import MeetingRecord, read_records
from ttdb.loaders.classes.weeks import count_weeks, date_weeks, fold_dates
from ttdb.loaders.context import LoadContext
from ttdb.model.grouping import grouped


def read_classes(load: LoadContext) -> None:
    load.term.sections, load.term.meetings = {}, {}
    by_table = (
        fold_dates(load, without_exams(table, list(read_records(load, table))))
        for table in load.tables("classes")
    )
    records = [record for own in by_table for record in own]
    date_weeks(load, [record for record in records if not record.row.table.is_native])
    settle_dates(load, records)
    records = list(count_weeks(load.term, records))
    keep_last_good(load, records)
    records = locate(load, records)
    exported = [record for record in records if not record.row.table.is_native]
    settle_sessions(load, exported)
    add_native(load, [record for record in records if record.row.table.is_native])
    add_exported(load, exported)
    _check_parents(load, records)


def _check_parents(load: LoadContext, records: list[MeetingRecord]) -> None:
    codes = grouped(load.term.sections)
    for record in records:
        parent = record.row.text("parent")
        if parent and parent not in codes[record.course]:
            record.row.unknown("parent", parent, f"a section of {record.course}", codes[record.course])
            if section := load.term.sections.get(record.key):
                load.term.sections[record.key] = replace(section, parent="")
