"""Starting a solve, and following, stopping, keeping and discarding any job."""

from pydantic import BaseModel

from ttdb.model.jobs import Job
from ttdb.model.lists import DataList
from ttdb.services.browsing import history
from ttdb.services.browsing.view import view_of
from ttdb.services.drafts.log import unsaved_edits
from ttdb.services.jobs import control, exams, solving
from ttdb.web.routing import Routes, Visit

routes = Routes("Jobs")


class NamedJob(BaseModel):
    job: int


@routes.page("/solve", "manage", "solve.html")
def choices(visit: Visit, term: str) -> dict[str, object]:
    """What a solve may be asked for, and the term's jobs, newest first."""
    db, data = visit.db, view_of(visit.db, term).term
    return {
        "versions": {row["version"]: row["how"] for row in history.versions(db, term).rows},
        "departments": {code: each.name for code, each in sorted(data.departments.items())},
        "templates": [card.term for card in history.term_cards(db) if card.latest and card.term != term],
        "template": data.template,
        "has_times": any(meeting.time for meeting in data.meetings.values()),
        "seconds": visit.config.solve.time,
        "jobs": control.jobs_of(db, term),
        "drafts": unsaved_edits(db, term),
    }


@routes.action("/solve", "manage")
def solve(visit: Visit, wanted: solving.SolveRequest) -> NamedJob:
    """Starts a solve. Nothing is stored until its job is kept."""
    title, request = solving.checked_request(visit.db, wanted)
    return NamedJob(job=control.start(visit.db, visit.config, wanted.term, "solve", title, request))


def _about(visit: Visit, job: int) -> dict[str, object]:
    found = control.read(visit.db, job)
    since = exams.since if found.kind == "exams" else history.since
    return {
        "job": found,
        "can_stop": control.can_stop(found),
        "since": since(visit.db, found.term, found.started_at) if found.state == "review" else [],
    }


@routes.listing("/job", "manage", "job.html", beside=_about)
def differences(visit: Visit, job: int) -> DataList:
    """The differences that a job has found or made."""
    return control.differences(visit.db, job)


@routes.query("/job/state", "manage")
def state(visit: Visit, job: int) -> Job:
    """A job's progress while it runs, and then its result."""
    return control.read(visit.db, job)


@routes.action("/job/stop", "manage")
def stop(visit: Visit, named: NamedJob) -> dict[str, str]:
    """Ends a search early. Its best so far is then reviewed."""
    control.stop(visit.db, named.job)
    return {"message": "Stopping."}


@routes.action("/job/keep", "manage")
def keep(visit: Visit, named: NamedJob) -> dict[str, str]:
    """Stores what a job under review has found."""
    message = control.keep(visit.db, named.job)
    visit.warm(control.read(visit.db, named.job).term)
    return {"message": message}


@routes.action("/job/discard", "manage")
def discard(visit: Visit, named: NamedJob) -> dict[str, str]:
    control.discard(visit.db, named.job)
    return {"message": "Discarded. The schedule is as it was."}


@routes.action("/job/again", "manage")
def again(visit: Visit, named: NamedJob) -> NamedJob:
    """Starts a job like this one. A search that was interrupted goes on from its checkpoint."""
    return NamedJob(job=control.start_again(visit.db, visit.config, named.job))
