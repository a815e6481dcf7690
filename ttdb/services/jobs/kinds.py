"""The kinds of job. A new one needs only an entry here, and a route that calls `control.start`."""

from collections.abc import Callable
from typing import NamedTuple

from ttdb.db import Database
from ttdb.model.jobs import Job
from ttdb.services.jobs import exams, publishing, solving
from ttdb.services.jobs.worker import Work


class JobKind(NamedTuple):
    # A module's own function, since a spawned process finds it by name.
    work: Work
    # For a search, which can be stopped and is reviewed: stores what its work held, and says what it did.
    keep: Callable[[Database, Job, bytes], str] | None = None


KINDS = {
    "solve": JobKind(solving.work, solving.keep),
    "exams": JobKind(exams.work, exams.keep),
    "publish": JobKind(publishing.work),
}
