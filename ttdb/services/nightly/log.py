"""The nightly job's log: plain lines, each with its time, added to one file."""

import re
from datetime import datetime
from pathlib import Path

from ttdb.model.errors import why


class Log:
    """A log file, opened for each entry so that it may be rotated at any time. A fault in it stops no job."""

    def __init__(self, file: Path) -> None:
        self.file = file
        # Why an entry was lost, if one was.
        self.fault = ""

    def write(self, term: str, text: str) -> None:
        prefix = f"{datetime.now().astimezone().isoformat(timespec='seconds')} {term + ': ' if term else ''}"
        lines = (re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) for line in text.splitlines())
        try:
            self.file.parent.mkdir(parents=True, exist_ok=True)
            with self.file.open("a", encoding="utf-8", errors="backslashreplace") as output:
                output.write("".join(f"{prefix}{line}\n" for line in lines))
        except OSError as error:
            self.fault = f"The log {self.file} cannot be written: {why(error)}."
