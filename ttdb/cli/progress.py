"""Shows how a search is going."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ttdb.cli.common import note

if TYPE_CHECKING:
    from ttdb.engine import Progress


def announce_compiling() -> None:
    note("Compiling the solver, once. This takes about a minute, which is not taken from the search.")


@contextmanager
def progress_bar() -> Iterator["Callable[[Progress], None] | None"]:
    """A function that draws a bar, which appears at its first call. None unless a terminal is watching."""
    if not sys.stderr.isatty():
        yield None
        return

    from rich.console import Console
    from rich.progress import BarColumn, TextColumn
    from rich.progress import Progress as Bar

    columns = BarColumn(bar_width=16), TextColumn("{task.description}", markup=False)
    bar = Bar(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("", total=1)

    def draw(progress: "Progress") -> None:
        bar.update(task, completed=progress.fraction, description=status_line(progress))
        if not bar.live.is_started:
            note("Searching. Ctrl-C stops early and keeps the best schedule so far.")
            bar.start()

    try:
        yield draw
    finally:
        if bar.live.is_started:
            bar.stop()


def status_line(progress: "Progress") -> str:
    left = "starting"
    if progress.fraction > 0:
        minutes, seconds = divmod(round(progress.seconds * max(0, 1 / progress.fraction - 1)), 60)
        left = f"{minutes // 60}:{minutes % 60:02}:{seconds:02} left"
    return f"{left}  placed {progress.placed:,} of {progress.meetings:,}  cost {progress.cost:,.0f}"
