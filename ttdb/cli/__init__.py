"""The command line: it reads arguments, calls a service and prints the result."""

import errno
import gc
import io
import os
import stat
import sys
import traceback
from collections.abc import Sequence

from ttdb.cli.app import app
from ttdb.cli.common import note
from ttdb.services.faults import as_user_error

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
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What goes to a file or a program is UTF-8. Windows would use the code page of its language.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        # On Windows, Typer would expand * and %NAME% in every argument, queries and titles too.
        status = app(arguments, prog_name="ttdb", standalone_mode=False, windows_expand_args=False)
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except Exception as error:
        if _reader_has_gone(error):
            # Python would fail again when it flushes on the way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        message, status = _message_and_status(error)
        note(message)
    if status == INTERRUPTED:
        note("Interrupted.")
    return int(status or 0)


def _reader_has_gone(error: Exception) -> bool:
    """Whether the output's pipe is closed, as `head` leaves it. Windows calls that an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return not error.filename and not error.winerror and stat.S_ISFIFO(os.fstat(1).st_mode)
    return isinstance(error, BrokenPipeError)


def _message_and_status(error: Exception) -> tuple[str, int]:
    # Typer's usage errors have no public base class.
    if hasattr(error, "show") and hasattr(error, "exit_code"):
        usage = io.StringIO()
        error.show(usage)
        return usage.getvalue().rstrip(), error.exit_code
    if known := as_user_error(error):
        return f"Error: {known}", known.exit_status
    details = "".join(traceback.format_exception(error))
    return f"{details}\nThis is a fault in ttdb itself. Please report it with the lines above.", 1
