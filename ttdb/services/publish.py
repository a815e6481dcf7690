"""Publishes a version as a site, and revokes a student's link to it."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from ttdb.db import Database
from ttdb.model.changes import Changes
from ttdb.model.errors import InputError, TtdbError
from ttdb.model.identity import in_keys_of, lasting_keys
from ttdb.model.plurals import counted
from ttdb.model.schedule import VersionInfo, published_number
from ttdb.services.context import MIRRORED, find_version
from ttdb.services.exams.publishing import exams_to_show
from ttdb.services.locks import lock_terms
from ttdb.services.unfinished import finish_publications
from ttdb.settings import SiteSettings
from ttdb.site import student_links
from ttdb.site.edition import Edition
from ttdb.site.names import LinkKeys
from ttdb.site.site import WrittenSite, write_site

_DEFAULTS = SiteSettings()


@dataclass(frozen=True)
class PublishReport:
    term: str
    version: int
    pages: int
    calendars: int
    front_page: Path
    dashboard: Path
    links: Path
    # The version against which changes are marked. None if no other was ever published.
    previous_version: int | None
    changes: Changes
    warnings: list[str]
    # The exam version that the site shows, if it shows one.
    exam_version: int | None = None


@dataclass(frozen=True)
class RevokeReport:
    # The student's new link in each term whose published page was moved.
    links: dict[str, str]
    warnings: list[str]


def publish(
    db: Database,
    term: str,
    out: str | Path,
    *,
    version: int | None = None,
    exams: int | None = None,
    force: bool = False,
    site: SiteSettings = _DEFAULTS,
) -> PublishReport:
    """Publishes the latest classes and exams. Given only one of the two numbers, the other stays as it is."""
    with db.lock_term(term, "publish"):
        finish_publications(db, term)
        is_latest = version is None and exams is None
        if version is None and exams is not None:
            version = published_number(db.versions(term))
        info = _version_to_publish(db, term, version)
        warnings = reasons_to_refuse(db, info)
        if warnings and not force:
            raise InputError(" ".join([*warnings, "Solve again, or publish it as it is with --force."]))
        if info.unaccepted:
            conflicts = counted(info.unaccepted, "tolerated conflict")
            warnings.append(f"Version {info.number} has {conflicts} that nobody accepted: see `ttdb show`.")
        finals = exams_to_show(db, term, exams, latest=is_latest, force=force)
        warnings += finals.warnings
        earlier = [publication.version for publication in db.publications(term)]
        # Publishing a version again, say in a new color, keeps the marks that it had.
        previous = next((number for number in reversed(earlier) if number != info.number), None)
        shown = db.read_version(term, info.number)
        edition = Edition(
            version=shown,
            previous=None if previous is None else in_keys_of(db.read_version(term, previous), shown.term),
            published_at=datetime.now(UTC),
            sequence=len(earlier),
            site=site,
            keys=replace(_link_keys(db), lasting_keys=lasting_keys(db.class_id_history(term, info.number))),
            exams=finals.version,
            previous_exams=finals.previous,
        )
        written = _write_and_record(db, edition, Path(out))
    if edition.dates_are_guessed:
        warnings.append(
            f"The dates of {term}, {edition.term.start_date} to {edition.term.end_date}, are a guess, so the "
            "pages leave them out and the calendars mark their events as tentative. Load a table `term` with "
            "the real ones, and publish again."
        )
    if info.placed < info.meetings:
        unplaced = counted(info.meetings - info.placed, "unplaced meeting")
        warnings.append(f'The pages show {unplaced} as "to be arranged". The dashboard says why.')
    return PublishReport(
        term,
        info.number,
        **written._asdict(),
        previous_version=previous,
        changes=edition.changes,
        warnings=warnings,
        exam_version=finals.version.info.number if finals.version else None,
    )


def _write_and_record(db: Database, edition: Edition, out: Path) -> WrittenSite:
    """A site and a database share no transaction, so the database is told first what is about to happen."""
    term, number, folder = edition.term.code, edition.version.info.number, str(out.resolve())
    db.begin_publication(
        term, number, folder, edition.published_at, edition.exams.info.number if edition.exams else None
    )
    try:
        written = write_site(edition, out)
    except Exception:
        finish_publications(db, term)
        if not out.is_dir():
            db.forget_publication(term, folder)
        raise
    try:
        db.record_publication(term, number, folder, edition.published_at)
    except TtdbError as error:
        raise type(error)(
            f"{error} The site shows version {number}, and the next command records that."
        ) from None
    return written


def publish_json(report: PublishReport) -> dict[str, object]:
    return {
        name: value for name, value in vars(report).items() if name not in ("previous_version", "changes")
    }


def revoke(db: Database, student: str, *, site: SiteSettings = _DEFAULTS) -> RevokeReport:
    """Gives the student a new link, and moves their pages in every folder that was published to."""
    # A publication that is under way would bring the old link back.
    with lock_terms(db, db.term_codes(), "revoke"):
        if not _is_known(db, student):
            raise InputError(f"No term has a student '{student}'. Give the code in the `student` column.")
        db.revoke_link(student)
        keys = _link_keys(db)
        links, warnings = {}, []
        for term in db.term_codes():
            for folder in dict.fromkeys(Path(each.destination) for each in db.publications(term)):
                if student_links.move_revoked_page(folder, term, student, keys):
                    links[term] = student_links.link(site.url, term, keys.student_page(term, student))
                elif not folder.is_dir():
                    warnings.append(
                        f"{folder} is gone. Any copy of {term} keeps the old link until you replace it."
                    )
    return RevokeReport(links, warnings)


def _version_to_publish(db: Database, term: str, number: int | None) -> VersionInfo:
    for info in reversed(db.versions(term)) if number is None else ():
        if info.provenance.origin != "imported" or MIRRORED in info.provenance.settings:
            return info
    return find_version(db, term, number)


def reasons_to_refuse(db: Database, info: VersionInfo) -> list[str]:
    reasons = []
    if info.fingerprint != db.fingerprint(info.term):
        reasons.append(f"The data of {info.term} has changed since version {info.number} was made.")
    if info.hard:
        violations = counted(info.hard, "hard violation")
        reasons.append(f"Version {info.number} of {info.term} has {violations}: see `ttdb show`.")
    return reasons


def _link_keys(db: Database) -> LinkKeys:
    return LinkKeys(db.link_secret(), db.link_generations())


def _is_known(db: Database, student: str) -> bool:
    """Whether a term or its published version has the student: one who has left may still have a page."""
    for term in reversed(db.term_codes()):
        if student in db.read_term(term).students:
            return True
        for number in {publication.version for publication in db.publications(term)[-1:]}:
            if student in db.read_version(term, number).term.students:
                return True
    return False
