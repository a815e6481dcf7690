"""A publication as a job."""

from dataclasses import dataclass
from pathlib import Path

from ttdb.db import Database
from ttdb.model.jobs import JobOutput, JobResult
from ttdb.model.plurals import counted
from ttdb.services.context import check_term, find_version
from ttdb.services.differences import difference_list
from ttdb.services.jobs.worker import JobRun
from ttdb.services.publish import publish, reasons_to_refuse
from ttdb.settings import Config


@dataclass(frozen=True, slots=True)
class PublicationPlan:
    """What publishing a version would do."""

    # None: the term has no schedule.
    version: int | None
    published: int | None
    latest: int | None
    folder: str
    # With any of these, it is published only by force.
    objections: list[str]


def plan(db: Database, config: Config, term: str, number: int | None) -> PublicationPlan:
    check_term(db, term)
    versions, folder = db.versions(term), str(site_folder(db, config, term))
    if not versions:
        return PublicationPlan(None, None, None, folder, [])
    info = find_version(db, term, number)
    published = next((each.number for each in versions if each.is_published), None)
    return PublicationPlan(info.number, published, versions[-1].number, folder, reasons_to_refuse(db, info))


def site_folder(db: Database, config: Config, term: str) -> Path:
    """Where the term is published. A browser never names a folder of the server's."""
    for entry in config.nightly.terms:
        if entry.term == term and entry.out:
            return entry.out.resolve()
    earlier = db.publications(term) or [each for code in db.term_codes() for each in db.publications(code)]
    if earlier:
        return Path(max(earlier, key=lambda each: each.published_at).destination)
    return (db.location.file.parent if db.location.file else Path.cwd()) / "site"


def work(run: JobRun) -> JobOutput:
    term, request = run.job.term, run.job.request
    run.note("Writing the pages and calendars.")
    folder = site_folder(run.db, run.config, term)
    report = publish(
        run.db, term, folder, version=request["version"], force=request["force"], site=run.config.site
    )
    written = f"{counted(report.pages, 'page')} and {counted(report.calendars, 'calendar')}"
    message = f"Version {report.version} is published: {written}. The front page is {report.front_page}"
    previous = report.previous_version
    changes = difference_list(report.changes, f"Changes since version {previous}") if previous else None
    return JobOutput(JobResult(message, report.warnings), changes)
