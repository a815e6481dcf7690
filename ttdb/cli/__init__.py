"""Arguments in, jobs called, results printed."""

import gc
import io
import os
import sys
import traceback
from collections.abc import Sequence

from ttdb.cli.app import app
from ttdb.cli.common import note
from ttdb.model.errors import InputError, TtdbError

INTERRUPTED = 130


def main() -> None:
    # A term is a million small objects with no cycles. Collecting often would double the time.
    gc.set_threshold(200_000)
    status = run()
    # Else Python would look through them all once more on its way out.
    gc.freeze()
    sys.exit(status)


def run(arguments: Sequence[str] | None = None) -> int:
    """Runs one command, and returns its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = app(arguments, prog_name="ttdb", standalone_mode=False)
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would fail again when it flushes on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        message, status = _explain(error)
        note(message)
    if status == INTERRUPTED:
        note("Interrupted.")
    return int(status or 0)


def _explain(error: Exception) -> tuple[str, int]:
    if isinstance(error, TtdbError):
        return f"Error: {error}", error.exit_status
    # Typer's usage errors have no public base class.
    if hasattr(error, "show") and hasattr(error, "exit_code"):
        usage = io.StringIO()
        error.show(usage)
        return usage.getvalue().rstrip(), error.exit_code
    if isinstance(error, OSError):
        where = f"{error.filename}: " if error.filename else ""
        wrong_path = FileNotFoundError | NotADirectoryError | IsADirectoryError | FileExistsError
        status = InputError.exit_status if isinstance(error, wrong_path) else 1
        return f"Error: {where}{error.strerror or error}.", status
    if isinstance(error, MemoryError):
        return "Error: the machine ran out of memory.", 1

    from sqlalchemy.exc import DBAPIError

    if isinstance(error, DBAPIError):
        return f"Error: the database says: {error.orig}", 1
    details = "".join(traceback.format_exception(error))
    return f"{details}\nThis is a fault in ttdb itself. Please report it with the lines above.", 1
