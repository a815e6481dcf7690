"""Shows how a search is going."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ttdb.cli.common import note

if TYPE_CHECKING:
    from ttdb.services.solve import Progress


@contextmanager
def progress_bar() -> Iterator["Callable[[Progress], None] | None"]:
    """A function that draws a bar, which appears at its first call. None unless a terminal is watching."""
    if not sys.stderr.isatty():
        yield None
        return

    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    latest: tuple[Progress, float] | None = None

    def render() -> Table:
        row = Table.grid(padding=(0, 1))
        if latest:
            progress, reported_at = latest
            status = status_line(progress, time.monotonic() - reported_at)
            row.add_row(ProgressBar(1, progress.fraction, width=16), Text(status))
        return row

    live = Live(console=Console(stderr=True), get_renderable=render, transient=True, redirect_stdout=False)

    def draw(progress: "Progress") -> None:
        nonlocal latest
        latest = progress, time.monotonic()
        if not live.is_started:
            note("Searching. Ctrl-C stops early and keeps the best schedule so far.")
            live.start(refresh=True)

    try:
        yield draw
    finally:
        live.stop()


def status_line(progress: "Progress", age: float = 0) -> str:
    """The text beside the bar. `age` is the seconds since the report, so that the clock runs on."""
    left = "starting"
    if progress.fraction > 0:
        minutes, seconds = divmod(round(max(0, progress.seconds * (1 / progress.fraction - 1) - age)), 60)
        left = f"{minutes // 60}:{minutes % 60:02}:{seconds:02} left" if minutes or seconds else "finishing"
    return f"{left}  placed {progress.placed:,} of {progress.meetings:,}  cost {progress.cost:,}"
