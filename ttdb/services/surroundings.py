"""Gathers what has rooms and professors besides a term's weekly meetings."""

from ttdb.analysis.dates.fixed_uses import fixed_uses
from ttdb.analysis.dates.other_terms import foreign_series, is_copy
from ttdb.db import Database
from ttdb.loaders.parsers.dates import season_of
from ttdb.model.bookings import FixedUse
from ttdb.model.occurrences import Series, booking_series, exam_series, term_extent
from ttdb.model.schedule import VersionInfo, published_number
from ttdb.model.term import Term
from ttdb.model.times import Span
from ttdb.problem.room_hours import closure_series


def surroundings(
    db: Database, term: Term, *, span: Span | None = None, template: str = "", own_exams: bool = False
) -> list[Series]:
    """The term's bookings and closures, and the other terms that reach into `span`, by default its own.

    Its own exams give way to its weekly classes, so only what is about single dates asks for them.
    """
    others = other_terms(db, term, span or term_extent(term), template)
    exams = _exams(db, term.code, latest_too=True) if own_exams else []
    return [*booking_series(term), *closure_series(term), *others, *exams]


def other_terms(db: Database, term: Term, span: Span, template: str = "") -> list[Series]:
    """Their bookings, closures, and published classes and exams. A template or a copy is not another."""
    codes = db.terms_within(span, but=term.code) if has_real_dates(term) else []
    if not codes:
        return []
    related = {template, *_templates(term, stored_versions(db, term.code)), *db.relatives(term.code)}
    found: list[Series] = []
    for code in (code for code in codes if code not in related):
        other, versions = db.read_without_students(code), db.versions(code)
        if (
            has_real_dates(other)
            and term.code not in _templates(other, versions)
            and not is_copy(term, other)
        ):
            live = published_number(versions)
            published = db.version_without_students(code, live) if live else None
            found += foreign_series(
                term,
                other,
                published if published and has_real_dates(published[0]) else None,
                _exams(db, code),
            )
    return found


def has_real_dates(term: Term) -> bool:
    """Whether they were given or come from its classes'. A competition's are made up."""
    if term.dates_guessed or term.competition:
        return False
    # The first release stored a guess as it did any inferred dates.
    guesses = (season_of(f"{name} {term.start_date.year}") for name in ("fall", "winter", "spring", "summer"))
    may_be_guess = term.dates_inferred and Span(term.start_date, term.end_date) in guesses
    return not may_be_guess or any(meeting.start_date for meeting in term.meetings.values())


def read_fixed_uses(db: Database, term: Term, template: str, version: int | None) -> list[FixedUse]:
    """What the term's weekly meetings must keep clear of, with the changes to single dates of `version`."""
    changed = None
    if version and db.read_date_changes(term.code, version):
        changed = db.version_without_students(term.code, version)
    return fixed_uses(term, surroundings(db, term, template=template), changed)


def standing_version(db: Database, code: str) -> int | None:
    """The version whose changes to single dates a new one takes: the latest, unless it was rolled back."""
    versions = stored_versions(db, code)
    if not versions:
        return None
    latest, publications = versions[-1], db.publications(code)
    newest = max((each.version for each in publications), default=0)
    is_rolled_back = publications and publications[-1].version < newest
    if is_rolled_back and (latest.number <= newest or latest.created_at < publications[-1].published_at):
        return publications[-1].version
    return latest.number


def stored_versions(db: Database, code: str) -> list[VersionInfo]:
    return db.versions(code) if code in db.term_codes() else []


def versions_in_force(db: Database, code: str) -> list[VersionInfo]:
    """The latest version, and the published one if that is another: a room must be free in both."""
    versions = db.versions(code)
    return versions[-1:] + [info for info in versions[:-1] if info.is_published]


def _exams(db: Database, code: str, *, latest_too: bool = False) -> list[Series]:
    """The published exams."""
    infos = db.exams.of(code) if code in db.term_codes() else []
    numbers = [info.number for info in infos if info.is_published or (latest_too and info is infos[-1])]
    read = (db.exams.read(code, number, students=False) for number in numbers)
    return list(dict.fromkeys(each for version in read for each in exam_series(version)))


def _templates(term: Term, versions: list[VersionInfo]) -> set[str]:
    return {term.template, *(info.provenance.template for info in versions)}
