"""Finds the rows of data under a sheet's header, among remarks, totals and empty rows."""

import re

from ttdb.loaders.files.sheets import Sheet
from ttdb.loaders.shifted import settle_shifted_rows
from ttdb.loaders.tables import InputTable
from ttdb.model.plurals import some

_TOTAL = re.compile(r"(grand |sub-?)?totals?:?", re.IGNORECASE)
_CODES = ("number", "section", "class_id", "professor_id", "room", "student", "term", "session", "parent")
_REMARK = re.compile(
    r"#[# ]|```|\W*((grand |sub)?totals?\b|end of |page \d"
    r"|(generated|printed|exported)\b|(source|notes?):|\d+ (rows|records))",
    re.IGNORECASE,
)


def data_rows(sheet: Sheet, table: InputTable) -> dict[int, list[str]]:
    """The rows under the header, each as wide as it. One that has lost cells is an error."""
    plain = sheet.unfolded(table.header_row, table.name)
    # In a table of our own, a row with one cell is a mistake.
    if not (
        table.is_native
        and plain.heading_rows
        and len(table.headings) == len(sheet.rows[table.header_row - 1])
    ):
        sheet = plain
    for number in sheet.heading_rows:
        table.findings.warn(f"{table.source}: rows with one cell were taken as headings", number)
    header, width, findings = sheet.rows[table.header_row - 1], len(table.headings), table.findings
    rows = {}
    for number, row in enumerate(sheet.rows[table.header_row :], table.header_row + 1):
        filled = len(row) - row.count("")
        if not filled or row == header or (row[0][:2] == "--" and not "".join(row).strip("-")):
            continue
        is_remark = filled <= min(2, width - 1) and _REMARK.match(next(filter(None, row)))
        if is_remark or _TOTAL.fullmatch(row[0]):
            findings.warn(f"{table.source}: rows of remarks were left out", number)
        elif (
            filled == 1
            and len(row) == width
            and not header[row.index(max(row))]
            and row.index(max(row)) not in table.columns.values()
        ):
            findings.warn(f"{table.source}: stray cells under no heading were left out, in rows", number)
        else:
            rows[number] = row
    settle_shifted_rows(table, rows)
    needed = max(index + 1 for index, text in enumerate(header) if text)
    widest = max(width, needed)
    narrow = {number: row for number, row in rows.items() if len(row) < widest}
    short = [number for number, row in narrow.items() if len(row) < needed]
    # Some writers leave out every row's last empty cells. Otherwise a short row has lost something.
    if len(short) >= min(3, max(2, len(rows))) and all(row[-1] for row in rows.values()):
        findings.warn(
            f"{table.source}: the last cells of rows {some(short)} are missing, and were taken as empty."
        )
        short = []
    for number in short:
        complaint = f"is short: it has {len(rows.pop(number))} of the header's {width} cells."
        findings.error(table.source, f"{complaint} Is the file cut off?", number)
    for row in narrow.values():
        row += [""] * (width - len(row))
    _restore_codes(table, list(rows.values()))
    return rows


def _restore_codes(table: InputTable, rows: list[list[str]]) -> None:
    """Turns 101.0 back into 101, since some programs write a column of codes as numbers."""
    for (field, _), index in table.columns.items():
        numbers = (row[index] for row in rows if row[index][:1].isdigit())
        if field in _CODES and all(re.fullmatch(r"\d+\.0", text) for text in numbers):
            for row in rows:
                row[index] = row[index].removesuffix(".0")
