"""Decides whether a load passes over its exports' unreadable cells, or is refused for them."""

from collections import Counter
from operator import itemgetter

from ttdb.loaders.context import LoadContext
from ttdb.loaders.findings import quoted
from ttdb.loaders.parsers.placeholders import is_no_time
from ttdb.loaders.shifted import TOO_MANY_CELLS
from ttdb.loaders.tables import InputTable
from ttdb.model.term import UnreadableCell

_FAILED_FORMULA = {"#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}
_NOT_FOUND = "#N/A"
# Where a value that was not found is a loss, and not merely an empty cell.
_VITAL = {
    *(
        "course",
        "subject",
        "number",
        "section",
        "course_section",
        "schedule",
        "days",
        "start",
        "end",
        "times",
    ),
    *("minutes", "period", "weeks", "building", "room", "limit", "capacity"),
}
_MOST_NAMED = 20


def clear_failed_formulas(table: InputTable) -> None:
    """Empties and reports the cells that hold a spreadsheet's error."""
    for (field, slot), index in table.columns.items():
        # Most columns have none, and their text as a whole shows that soonest.
        if "#" not in "".join(map(itemgetter(index), table.cells.values())):
            continue
        found = [number for number, cells in table.cells.items() if cells[index][:1] == "#"]
        rows = [
            row for row in map(table.row, found) if row.cells[index].upper() in {_NOT_FOUND, *_FAILED_FORMULA}
        ]
        # A column that looks its values up says #N/A wherever there is none.
        is_blank = table.is_native or field not in _VITAL or 4 * len(rows) > len(table.cells)
        for row in rows:
            if is_blank and row.cells[index].upper() == _NOT_FOUND:
                row.warn(
                    f"{_NOT_FOUND} in the column {quoted(table.headings[index])} was taken as empty, in rows"
                )
            else:
                complaint = "is a spreadsheet's error. Mend the formula, and save it again."
                row.error(field, f"{quoted(row.cells[index])} {complaint}", slot)
            row.cells[index] = ""


def settle_unreadable(load: LoadContext, tables: list[InputTable], strict: bool) -> list[UnreadableCell]:
    """The cells that were passed over, which the term now holds. Where that won't do, they become errors."""
    findings, found = load.findings, []
    # The same file again changes nothing, not even what is said of it.
    before = {cell[:-1]: cell for cell in load.stored.unreadable}
    is_refused = strict or findings.has_errors or any(map(_is_mostly_unreadable, tables))
    for table in tables:
        for number, cells in sorted(table.unreadable.items()):
            shifted = TOO_MANY_CELLS.format(len(table.headings))
            faults = {
                "" if complaint == shifted else table.heading(*key): (value, complaint)
                for key, (value, complaint) in cells.items()
            }
            for column, (value, complaint) in faults.items():
                if is_refused:
                    findings.error(table.source, complaint, number, column)
                    continue
                message = f"{complaint} {table.outcomes.get(number, 'It was passed over.')}"
                cell = UnreadableCell(table.name, table.source, number, column, value, message)
                found.append(before.get(cell[:-1], cell))
    for cell in found[:_MOST_NAMED]:
        findings.warn(str(cell))
    if len(found) > _MOST_NAMED:
        findings.warn(
            f"{len(found) - _MOST_NAMED:,} more cells are unreadable. `ttdb check --all` lists them."
        )
    read = {table.name for table in tables}
    load.term.unreadable = sorted(
        [*(cell for cell in load.stored.unreadable if cell.table not in read), *found]
    )
    return found


def _is_mostly_unreadable(table: InputTable) -> bool:
    """Whether most rows are, or most of a column that is not a rare one."""
    for (field, slot), count in Counter(key for cells in table.unreadable.values() for key in cells).items():
        if count > 2 and 10 * count > len(table.cells):
            others = (row for row in table if (field, slot) not in table.unreadable.get(row.number, ()))
            if count > sum(not is_no_time(row.text(field, slot)) for row in others):
                return True
    return 2 * len(table.unreadable) > len(table.cells)
