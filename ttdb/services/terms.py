"""Lists, copies, renames, reverts and deletes whole terms."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from ttdb.db import Database
from ttdb.model.errors import InputError, TtdbError
from ttdb.model.keys import RoomKey
from ttdb.model.schedule import published_number
from ttdb.model.term import Room
from ttdb.services.as_loaded import as_given
from ttdb.services.base_version import read_base_version
from ttdb.services.capacities import rooms_without
from ttdb.services.checkpoint import remove_checkpoints
from ttdb.services.context import (
    MIRRORED,
    check_code,
    check_term,
    repair_command,
    starting_version,
    versions_in_use,
)
from ttdb.services.load_changes import TableChange, count_changes
from ttdb.services.locks import lock_terms
from ttdb.services.nightly.sources import forget_outlines
from ttdb.services.publish import publish
from ttdb.settings import Config
from ttdb.site.withdrawal import has_pages, withdraw


@dataclass(frozen=True, slots=True)
class TermSummary:
    term: str
    name: str
    start_date: date
    end_date: date
    sections: int
    versions: int
    latest: int | None
    published: int | None
    template: str | None
    copy_of: str | None


@dataclass(frozen=True, slots=True)
class RenameReport:
    term: str
    # The folders in which its pages now stand under the new code.
    sites: list[Path]
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class RevertReport:
    term: str
    # The new version, and the one that it repeats.
    version: int
    parent: int
    changes: dict[str, TableChange]
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class Deletion:
    """What deleting a term does, or did."""

    term: str
    versions: int
    # The folders from which its pages go.
    sites: list[Path]
    # The terms that lose it as their template.
    template_of: list[str]
    # The terms in which some room's capacity is inferred again.
    inferred_again: list[str]
    warnings: list[str]


def list_terms(db: Database) -> list[TermSummary]:
    """Every term, the earliest first."""
    return sorted((_summary(db, code) for code in db.term_codes()), key=lambda each: each.start_date)


def copy(db: Database, code: str, new_code: str) -> TermSummary:
    """Makes an unpublished copy, whose versions have the same numbers."""
    check_code(new_code)
    with db.lock_term(new_code, "term copy"), db.transaction():
        check_term(db, code)
        _refuse_if_taken(db, new_code)
        db.copy_term(code, new_code)
    return _summary(db, new_code)


def rename(db: Database, code: str, new_code: str, config: Config) -> RenameReport:
    """Gives a term another code, wherever it is named. If it is published, its pages move."""
    check_code(new_code)
    check_term(db, code)
    users = db.template_users(code)
    with lock_terms(db, [code, new_code, *users], "term rename"):
        _refuse_if_taken(db, new_code)
        live, warnings = _live_sites(db, code)
        # The old pages go first. Once the code has changed, no command could find them.
        for folder in live:
            withdraw(folder, code, config.site)
        db.rename_term(code, new_code)
        _forget_files(db, code, config)
        moved = []
        for folder, number in live.items():
            try:
                publish(db, new_code, folder, version=number, force=True, site=config.site)
                moved.append(folder)
            except TtdbError as error:
                warnings.append(f"{folder} has no pages of {new_code} until you publish it again: {error}")
    if moved:
        warnings.append("Its pages and calendars have new addresses. Send students their links again.")
    if users:
        warnings.append(f"If a file of {', '.join(users)} names {code} as its template, write {new_code}.")
    if _is_in_settings(code, config):
        warnings.append(f"ttdb.toml still names {code} for the nightly job. Write {new_code} there.")
    return RenameReport(new_code, moved, warnings)


def revert(db: Database, code: str, number: int, config: Config) -> RevertReport:
    """Brings back a version's data and schedule, as a new revision and a new version. Nothing is lost."""
    check_term(db, code)
    with db.lock_term(code, "term revert"):
        base = read_base_version(db, code, number)
        term, schedule = base.version.term, base.version.schedule
        context = base.context(db, config, term)
        scored = base.score(context.instance, schedule)
        with db.transaction():
            db.write_term(term)
            info = db.write_version(term, schedule, scored, base.provenance(context, "edited"))
    changes, warnings = count_changes(base.today, term), []
    if base.published and base.published.version != number:
        warnings.append(f"The site shows version {base.published.version} until you publish again.")
    if changes and any(entry.term == code for entry in config.nightly.terms):
        warnings.append("The next nightly run loads the term's sources again, over this data.")
    return RevertReport(code, info.number, number, changes, warnings)


def plan_deletion(db: Database, code: str, config: Config) -> Deletion:
    """What `delete` would do, so that a person can be asked first."""
    check_term(db, code)
    return _deletion(db, code, rooms_without(db, code), config)


def delete(db: Database, code: str, config: Config) -> Deletion:
    """Deletes a term, its pages, and whatever other terms inferred from it."""
    check_term(db, code)
    with db.lock_term(code, "term delete"):
        rooms = rooms_without(db, code)
        deletion = _deletion(db, code, rooms, config)
        with lock_terms(db, [*deletion.template_of, *rooms], "term delete"):
            # The pages go first. If that fails, the database still knows where they are.
            for folder in deletion.sites:
                withdraw(folder, code, config.site)
            with db.transaction():
                db.delete_term(code)
                for other, changed in rooms.items():
                    deletion.warnings.extend(_replace_rooms(db, other, changed, config))
        _forget_files(db, code, config)
    return deletion


def _summary(db: Database, code: str) -> TermSummary:
    term, versions = db.read_without_students(code), db.versions(code)
    return TermSummary(
        code,
        term.name,
        term.start_date,
        term.end_date,
        sections=len(term.sections),
        versions=len(versions),
        latest=versions[-1].number if versions else None,
        published=published_number(versions),
        template=term.template or None,
        copy_of=db.originals().get(code),
    )


def _deletion(db: Database, code: str, others: Iterable[str], config: Config) -> Deletion:
    live, warnings = _live_sites(db, code)
    if _is_in_settings(code, config):
        warnings.append(f"ttdb.toml names {code} for the nightly job. Take it out before the next run.")
    users = db.template_users(code)
    return Deletion(code, len(db.versions(code)), list(live), users, sorted(others), warnings)


def _replace_rooms(db: Database, code: str, rooms: dict[RoomKey, Room], config: Config) -> list[str]:
    """Stores the rooms, and gives any warning. If the latest version is as loaded, a new one replaces it."""
    term, versions = db.read_term(code), db.versions(code)
    was_current = [info for info in versions[-1:] if info.fingerprint == db.fingerprint(code)]
    term.rooms |= rooms
    db.write_term(term)
    for info in was_current:
        made = info.provenance
        if made.origin == "imported" and made.parent is None and MIRRORED not in made.settings:
            for version in as_given(db, term, [db.read_schedule(code, info.number)], config):
                version.store(db)
            db.prune(code, 1, {each.number for each in versions[:-1]} | versions_in_use(db, code))
    if start := starting_version(versions):
        repair = repair_command(code, start.number)
        return [f"Version {start.number} of {code} counted on larger rooms. {repair} brings it up to date."]
    return []


def _live_sites(db: Database, code: str) -> tuple[dict[Path, int], list[str]]:
    """The version in each folder that has the term's pages, the last published last, and any warnings."""
    shown: dict[Path, int] = {}
    for publication in db.publications(code):
        shown.pop(folder := Path(publication.destination), None)
        shown[folder] = publication.version
    gone = [folder for folder in shown if not folder.is_dir()]
    return (
        {folder: number for folder, number in shown.items() if has_pages(folder, code)},
        [f"{folder} is gone. Any copy of it keeps the pages of {code} as they were." for folder in gone],
    )


def _refuse_if_taken(db: Database, code: str) -> None:
    if code in db.term_codes():
        raise InputError(f"There is a term {code} already. Give another code, or delete that term first.")


def _is_in_settings(code: str, config: Config) -> bool:
    return any(code in (entry.term, entry.template) for entry in config.nightly.terms)


def _forget_files(db: Database, code: str, config: Config) -> None:
    """Removes what is kept under the code outside the database, which a later term must not inherit."""
    remove_checkpoints(db, code)
    forget_outlines(config.nightly.log.parent, code)
