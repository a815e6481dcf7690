"""Comparing versions, going back to one, publishing, and handing the changes on."""

from fastapi import Response
from pydantic import BaseModel, Field

from ttdb.model.errors import InputError
from ttdb.model.lists import DataList
from ttdb.services import downloads, permissions, terms
from ttdb.services.browsing import history, lists
from ttdb.services.browsing.view import view_of
from ttdb.services.drafts.log import unsaved_edits
from ttdb.services.jobs import control, publishing
from ttdb.web.pages.jobs import NamedJob
from ttdb.web.pages.overview import standing
from ttdb.web.routing import Routes, Visit, download
from ttdb.web.wording import without_commands

routes = Routes("Versions")


class NamedVersion(BaseModel):
    term: str
    version: int


class PublishRequest(NamedVersion):
    force: bool = Field(default=False, description="Publish one that breaks a hard rule or is out of date.")
    exams: int | None = Field(
        default=None, description="The exam version, or 0 for none. Else, as published."
    )


def _choices(visit: Visit, term: str, **_: object) -> dict[str, object]:
    return {"versions": history.versions(visit.db, term).rows}


@routes.listing("/versions", "view", "versions.html", beside=_choices)
def versions(visit: Visit, term: str) -> DataList:
    """A term's stored schedules, newest first."""
    return history.versions(visit.db, term)


@routes.query("/compare/figures", "see_students")
def figures(visit: Visit, term: str, first: int, second: int) -> dict[str, tuple[int | None, int]]:
    """Each figure of the first version, if it has one, and of the second."""
    return history.compare(visit.db, term, first, second).figures


def _beside_comparison(visit: Visit, term: str, first: int, second: int) -> dict[str, object]:
    is_scheduler = permissions.may(visit.actor, "see_students")
    return _choices(visit, term) | {"figures": figures(visit, term, first, second) if is_scheduler else {}}


@routes.listing("/compare", "view", "compare.html", beside=_beside_comparison)
def compare(visit: Visit, term: str, first: int, second: int) -> DataList:
    """The classes that differ between two versions."""
    return history.compare(visit.db, term, first, second).differences


@routes.action("/versions/revert", "manage")
def revert(visit: Visit, named: NamedVersion) -> dict[str, object]:
    """Brings back a version's data and schedule, as a new version. Nothing is lost."""
    report = terms.revert(visit.db, named.term, named.version, visit.config)
    visit.warm(named.term)
    said = [f"Version {report.version} is version {report.parent} again.", *report.warnings]
    return {"version": report.version, "message": " ".join(said)}


@routes.page("/publish", "manage", "publish.html")
def publication_plan(
    visit: Visit, term: str, version: int | None = None, exams: int | None = None
) -> dict[str, object]:
    """What publishing a version, by default the latest, would do, and what has been published."""
    plan = publishing.plan(visit.db, visit.config, term, version, exams)
    return {
        "plan": plan,
        "standing": standing(visit, term, plan.version),
        "publications": history.publications(visit.db, term),
        "drafts": unsaved_edits(visit.db, term),
        "jobs": [job for job in control.unsettled(visit.db, term) if job.kind == "publish"],
    } | _choices(visit, term)


@routes.action("/publish", "manage")
def publish(visit: Visit, wanted: PublishRequest) -> NamedJob:
    """Starts to publish a version. To roll the site back, publish an earlier one."""
    objections = publishing.plan(visit.db, visit.config, wanted.term, wanted.version, wanted.exams).objections
    if objections and not wanted.force:
        raise InputError(" ".join(objections))
    title = f"Publish version {wanted.version}" + (
        f" with exam version {wanted.exams}" if wanted.exams else ""
    )
    return NamedJob(
        job=control.start(visit.db, visit.config, wanted.term, "publish", title, wanted.model_dump())
    )


def _beside_changes(visit: Visit, term: str, version: int | None) -> dict[str, object]:
    drafts = unsaved_edits(visit.db, term) if permissions.may(visit.actor, "manage") else {}
    return {"standing": standing(visit, term, version), "drafts": drafts}


@routes.listing("/changes", "view", "changes.html", beside=_beside_changes)
def changes(visit: Visit, term: str, version: int | None = None) -> DataList:
    """The change list: what the student system must take in to show a version."""
    return lists.change_list(view_of(visit.db, term, version))


@routes.query("/export", "manage")
def export(
    visit: Visit, term: str, format: downloads.DownloadFormat = "changes", version: int | None = None
) -> Response:
    """A version as a file. The header `Ttdb-Notes` has any warnings, percent-encoded."""
    name, content, notes = downloads.export_file(visit.db, term, format, version)
    return download(name, content, [without_commands(note) for note in notes])


@routes.listing("/history", "manage")
def who_did_what(visit: Visit, term: str) -> DataList:
    """Who loaded, stored and published what, and when."""
    return history.history(visit.db, term)
