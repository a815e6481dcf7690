"""A search that leaves checkpoints, and goes on from the one that an earlier run left."""

import threading
from collections.abc import Callable
from copy import copy

from ttdb import engine
from ttdb.analysis.holding import first_holds, outside_department
from ttdb.db import Database
from ttdb.engine import Progress, Result
from ttdb.model.schedule import Schedule
from ttdb.services.checkpoint import Checkpoint
from ttdb.services.config import with_options
from ttdb.services.context import VersionContext
from ttdb.services.settling import settle

# A resumed search gets what is left of its time, but no less than this share of it.
_LEAST_SHARE = 0.1


class ResumableSearch:
    def __init__(
        self, db: Database, context: VersionContext, on_note: Callable[[str], None], department: str = ""
    ) -> None:
        """With a department, every other's classes stay as the parent version has them."""
        self._whole, self._holds = context.instance, first_holds(context.instance)
        if department:
            self._whole = self._whole.holding(outside_department(self._whole, department))
        self._instance, self._on_note = self._whole.holding(self._holds), on_note
        self._checkpoint = Checkpoint(db, context, department)
        solve = context.instance.settings.solve
        # A search by moves must give the same schedule every time, and mean-field cannot start from one.
        self._resumes_midway = solve.moves is None and solve.method != "mean-field"
        self._has_warned = False
        # Whether `run` gave an earlier run's result, which that run may have stored.
        self.is_replayed = False

    def run(self, on_progress: Callable[[Progress], None] | None, stop: threading.Event) -> Result:
        earlier, is_finished = self._checkpoint.read()
        if earlier and is_finished:
            self._on_note("An earlier run finished this search and could not store it. Storing it now.")
            self.is_replayed = True
            return earlier
        instance, earlier = self._instance, earlier if self._resumes_midway else None
        share = 0.0
        if earlier:
            self._on_note(f"Resuming from the checkpoint of an earlier run, {earlier.seconds:,.0f} s in.")
            whole, instance = instance.settings.solve.time, copy(instance)
            left = max(whole - earlier.seconds, _LEAST_SHARE * whole)
            instance.settings = with_options(instance.settings, {"time": left})
            share = 1 - left / whole
        so_far = Result(Schedule(), [], 0.0, None, 0)

        def follow(progress: Progress) -> None:
            nonlocal so_far
            so_far = so_far._replace(seconds=progress.seconds)
            if so_far.first_valid_seconds is None and progress.placed == progress.meetings:
                so_far = so_far._replace(first_valid_seconds=progress.seconds)
            if on_progress:
                on_progress(progress)

        def save(best: Schedule) -> None:
            self.keep(_joined(earlier, so_far._replace(schedule=best)), is_finished=False)

        resume = earlier.schedule if earlier else None
        result = engine.solve(
            instance, on_progress=follow, stop=stop, resume=resume, resume_share=share, on_checkpoint=save
        )
        settled = settle(self._whole, self._holds, result.schedule, stop)
        return _joined(earlier, result._replace(schedule=settled))

    def keep(self, result: Result, *, is_finished: bool) -> bool:
        """Writes a checkpoint, and says whether it did. A disk that is full doesn't end the search."""
        if not (is_finished or self._resumes_midway):
            return False
        try:
            self._checkpoint.write(result, is_finished=is_finished)
        except OSError as error:
            # The last one only guards the storing, whose own error says if it was needed.
            if not (is_finished or self._has_warned):
                self._on_note(
                    f"No checkpoint can be written in {self._checkpoint.file.parent}: {error.strerror}."
                )
            self._has_warned = True
            return False
        return True

    def forget(self) -> None:
        self._checkpoint.remove()


def _joined(earlier: Result | None, later: Result) -> Result:
    """The later schedule, with the seconds and moves of both runs."""
    if earlier is None:
        return later
    seconds, moves, first_valid = earlier.seconds, earlier.moves, earlier.first_valid_seconds
    if first_valid is None and later.first_valid_seconds is not None:
        first_valid = seconds + later.first_valid_seconds
    trace = [
        point._replace(seconds=seconds + point.seconds, moves=moves + point.moves) for point in later.trace
    ]
    return Result(
        later.schedule, earlier.trace + trace, seconds + later.seconds, first_valid, moves + later.moves
    )
