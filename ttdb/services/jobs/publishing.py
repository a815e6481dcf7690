"""A publication as a job."""

from dataclasses import dataclass, field
from pathlib import Path

from ttdb.db import Database
from ttdb.model.jobs import JobOutput, JobResult
from ttdb.model.plurals import counted
from ttdb.model.schedule import published_number
from ttdb.services.context import check_term, find_version
from ttdb.services.differences import difference_list
from ttdb.services.exams.publishing import NO_EXAMS, objection_to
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
    # The exam version that goes out with it, and the one that the site shows. 0 is none.
    exams: int = NO_EXAMS
    published_exams: int = NO_EXAMS
    exam_versions: list[int] = field(default_factory=list)


def plan(
    db: Database, config: Config, term: str, number: int | None, exams: int | None = None
) -> PublicationPlan:
    """With no `exams` they stay as published, and so do the classes if only `exams` is given."""
    check_term(db, term)
    versions, folder = db.versions(term), str(site_folder(db, config, term))
    if not versions:
        return PublicationPlan(None, None, None, folder, [])
    published = published_number(versions)
    info = find_version(db, term, published if number is None and exams is not None else number)
    objections, finals = reasons_to_refuse(db, info), db.exams.of(term)
    live = next((each.number for each in finals if each.is_published), NO_EXAMS)
    shown = live if exams is None else exams
    if shown not in (NO_EXAMS, live) and (objection := objection_to(db, term, shown)):
        objections.append(objection)
    numbers = [each.number for each in reversed(finals)]
    return PublicationPlan(
        info.number, published, versions[-1].number, folder, objections, shown, live, numbers
    )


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
        run.db,
        term,
        folder,
        version=request["version"],
        exams=request.get("exams"),
        force=request["force"],
        site=run.config.site,
    )
    written = f"{counted(report.pages, 'page')} and {counted(report.calendars, 'calendar')}"
    finals = f", with exam version {report.exam_version}" if report.exam_version else ""
    message = (
        f"Version {report.version} is published{finals}: {written}. The front page is {report.front_page}"
    )
    previous = report.previous_version
    changes = difference_list(report.changes, f"Changes since version {previous}") if previous else None
    return JobOutput(JobResult(message, report.warnings), changes)
