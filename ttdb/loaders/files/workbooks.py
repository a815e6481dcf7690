"""Excel and OpenDocument workbooks."""

import io
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from ttdb.loaders.files.packages import prepare
from ttdb.loaders.findings import Findings
from ttdb.model.errors import InputError
from ttdb.model.times import clock

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def split_workbook(path: Path, data: bytes, findings: Findings) -> Iterator[tuple[str, list[list[str]]]]:
    """The name and rows of each sheet that is not hidden."""
    try:
        if data.startswith(_ZIP):
            data = prepare(path, data, findings)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            sheet.name: workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in workbook.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        }
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(
            f"{path} cannot be opened as a workbook ({error}). It may be cut off, or have a password. "
            "Save it again as xlsx or CSV."
        ) from error
    for name, rows in sheets.items():
        yield name, [[cell_text(cell) for cell in row] for row in rows]


def cell_text(cell: object) -> str:
    match cell:
        case float() if cell.is_integer():
            return str(int(cell))
        case datetime() if cell.time() != time():
            return cell.isoformat(" ", "minutes")
        case date():
            return cell.isoformat()[:10]
        case time():
            return clock(round(cell.hour * 60 + cell.minute + cell.second / 60))
        case timedelta():
            return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)
