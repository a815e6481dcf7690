"""How much a load will read. Each limit is far above what a real campus needs."""

import gzip
import zlib
from pathlib import Path

from ttdb.model.errors import InputError, why

MEGABYTE = 2**20
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ROWS = 5_000_000
MAX_COLUMNS = 1000
MAX_CELLS = 50_000_000
MAX_NUMBER = 1_000_000
# Time and memory go by the pairs of meetings that rules bind. These take a second or two.
MAX_RULE_PAIRS = 250_000
MAX_WEEKS = 104
YEARS = range(1950, 2200)


def read_bytes(path: Path) -> bytes:
    """The file's contents, unpacked if it is gzipped."""
    try:
        with path.open("rb") as file:
            is_too_large = path.stat().st_size > MAX_FILE_BYTES
            if is_too_large or len(data := file.read(MAX_FILE_BYTES + 1)) > MAX_FILE_BYTES:
                raise too_large(path, f"{MAX_FILE_BYTES // MEGABYTE} MB")
            if not data.startswith(b"\x1f\x8b"):
                return data
        with gzip.open(path) as packed:
            # Seeking measures the contents without holding them.
            if packed.seek(MAX_UNPACKED_BYTES + 1) > MAX_UNPACKED_BYTES:
                raise too_large(path, f"{MAX_UNPACKED_BYTES // MEGABYTE} MB unpacked")
            packed.seek(0)
            return packed.read()
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path} is damaged or cut off ({error}). Copy it again.") from error
    except OSError as error:
        raise InputError(f"{path} cannot be read: {why(error)}.") from error


def too_large(source: Path | str, limit: str) -> InputError:
    return InputError(
        f"{source} is over the limit of {limit}. Export one term, with only the columns needed."
    )


def check_shape(source: Path | str, rows: int, columns: int) -> None:
    for count, limit, unit in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise too_large(source, f"{limit:,} {unit}")
