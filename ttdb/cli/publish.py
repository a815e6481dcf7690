"""The commands `ttdb publish` and `ttdb revoke`."""

from pathlib import Path
from typing import Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, TermOption, connect, print_json, say, warn
from ttdb.model.plurals import counted


def publish(
    term: TermOption,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to publish to.")],
    version: Annotated[
        int | None,
        typer.Option(
            "--version",
            metavar="N",
            help="If left out: the latest, passing over imported ones if there is any other.",
        ),
    ] = None,
    exams: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="The exam version, or 0 for none. If left out, as is --version: the latest."
        ),
    ] = None,
    force: Annotated[
        bool,
        typer.Option("--force", help="Publish even if the data has changed since, or a hard rule is broken."),
    ] = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write a version's timetables as web pages and calendars.

    Serve DIR/public and DIR/students side by side. Never serve DIR/office, which holds the dashboard and
    every student's link. To roll back, publish an older version.

    The latest final exams are published too. Given only one of --version and --exams, the other stays as it
    is.

    \b
    Examples:
      ttdb publish --term 2031FA --out site
      ttdb publish --term 2031FA --version 3 --out site
    """
    from ttdb.services import publish as service

    with connect(db) as (database, config):
        report = service.publish(
            database, term, out, version=version, exams=exams, force=force, site=config.site
        )
    warn(*report.warnings)
    if as_json:
        print_json(service.publish_json(report))
        return
    files = f"{counted(report.pages, 'page')} and {counted(report.calendars, 'calendar')}"
    say(f"Published version {report.version} of {report.term}: {files}.")
    if report.exam_version:
        say(f"They show the final exams of exam version {report.exam_version}.")
    if report.previous_version is not None:
        changes = report.changes
        say(
            f"Since version {report.previous_version}: {counted(len(changes.meetings), 'meeting')} changed; "
            f"{counted(len(changes.professors), 'professor')} and "
            f"{counted(len(changes.students), 'student')} affected."
        )
    say(f"  Timetables       {report.front_page}")
    say(f"  Dashboard        {report.dashboard}")
    say(f"  Students' links  {report.links}")
    say(f"Serve {out / 'public'} and {out / 'students'}. Keep {out / 'office'} off the web server.")


def revoke(
    student: Annotated[str, typer.Argument(metavar="STUDENT", help="The student's code.")],
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Give a student a new link, and end the old one.

    The student's pages and calendars move at once, in every term and every folder that was published to.

    \b
    Example:
      ttdb revoke S00042
    """
    from ttdb.services import publish as service

    with connect(db) as (database, config):
        report = service.revoke(database, student, site=config.site)
    warn(*report.warnings)
    if as_json:
        print_json({"student": student, "links": report.links, "warnings": report.warnings})
        return
    say(f"Revoked the link of {student}. {'It is now:' if report.links else 'No published page was found.'}")
    for term, link in report.links.items():
        say(f"  {term}  {link}")
    if report.links:
        say("If you copy the site to a web server, copy it again and delete the files that are gone.")
