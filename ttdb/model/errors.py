"""Errors whose text is written for the user. The command line prints them without a traceback."""

import sys
from collections.abc import Iterable
from difflib import get_close_matches

# Of a folder, unless an administrator has allowed long paths. A file's may have 12 characters more.
_LONGEST_WINDOWS_PATH = 248


class TtdbError(Exception):
    """A failure that the user is told of in plain words."""

    exit_status = 1


class InputError(TtdbError):
    """A file, setting or argument is wrong. The text says where, and how to mend it."""

    exit_status = 2


class ForbiddenError(TtdbError):
    """The person who asks is not permitted."""


class BusyError(TtdbError):
    """Another job holds the term."""

    exit_status = 4


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to an error, or nothing if no choice is close."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold(), by_folded, n=1)
    return f" Did you mean '{by_folded[close[0]]}'?" if close else ""


def why(error: OSError) -> str:
    """The system's reason, with what its words usually come down to on Windows."""
    reason = (error.strerror or str(error)).rstrip(".")
    if sys.platform == "win32" and len(str(error.filename or "")) >= _LONGEST_WINDOWS_PATH:
        return f"{reason}. The path is too long for Windows, so choose a shorter folder"
    if sys.platform == "win32" and isinstance(error, PermissionError):
        return f"{reason}. If Excel or another program has it open, close it there"
    return reason
