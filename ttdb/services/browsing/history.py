"""What has been done to a term, by whom and when. It is read anew each time."""

from dataclasses import dataclass
from datetime import datetime

from ttdb.db import Database
from ttdb.model.changes import compare_versions
from ttdb.model.lists import DataList, ListValue
from ttdb.model.schedule import VersionInfo, published_number
from ttdb.services.browsing.view import view_of
from ttdb.services.context import check_term, find_version
from ttdb.services.differences import compared_figures, cost_less_changes, difference_list
from ttdb.services.memo import Memo
from ttdb.site import wording

_ORIGINS = {"imported": "Loaded", "solved": "Solved", "edited": "Edited"}
# What each job does when it makes a revision.
_REVISIONS = {
    "load": "Loaded files",
    "nightly": "Loaded the term's sources in the nightly run",
    "rollover": "Rolled the term over from another",
    "term revert": "Brought back an earlier version's data",
    "term delete": "Deleted a term from which rooms' seats were inferred",
    "close": "Closed a room",
    "reopen": "Reopened a room",
    **dict.fromkeys(("pin", "unpin", "move", "saving of a draft"), "Changed pins or accepted conflicts"),
}
# This has a line of its own, which says more.
_FORM = "edit in a form"


@dataclass(frozen=True, slots=True)
class TermCard:
    term: str
    name: str
    starts: str
    dates: str
    classes: int
    latest: int | None
    published: int | None


@dataclass(frozen=True, slots=True)
class Standing:
    """How a version stands to the term's others and to its data."""

    # None: the term has no schedule.
    version: int | None
    latest: int | None
    published: int | None
    made: str
    is_stale: bool
    # If a load has left it with open conflicts: the version before the load, which tolerated some.
    tolerated_in: int | None = None


@dataclass(frozen=True, slots=True)
class VersionComparison:
    figures: dict[str, tuple[int | None, int]]
    differences: DataList


_CARDS = Memo[tuple[str, str, str, int]](200)
_COMPARISONS = Memo[VersionComparison](8)


def term_cards(db: Database) -> list[TermCard]:
    """Every term, the latest first."""
    return sorted((_card(db, code) for code in db.term_codes()), key=lambda card: card.starts, reverse=True)


def standing(db: Database, term: str, number: int | None = None) -> Standing:
    check_term(db, term)
    if not (infos := db.versions(term)):
        return Standing(None, None, None, "", False)
    info = find_version(db, term, number)
    author = _authors(db, term).get(info.number)
    made = f"{_how(info)}{f' by {author}' if author else ''}, {moment(info.created_at)}"
    is_stale = info.fingerprint != db.fingerprint(term)
    return Standing(
        info.number, infos[-1].number, published_number(infos), made, is_stale, _tolerated_in(infos, info)
    )


def _tolerated_in(infos: list[VersionInfo], info: VersionInfo) -> int | None:
    """Only a search tolerates a conflict. A load forgets that, and so do the edits that follow it."""
    by_number = {each.number: each for each in infos}
    while info.hard and info.provenance.parent in by_number:
        info = by_number[info.provenance.parent]
        if not info.hard and info.unaccepted:
            return info.number
    return None


def versions(db: Database, term: str) -> DataList:
    check_term(db, term)
    authors = _authors(db, term)
    rows: list[dict[str, ListValue]] = [
        {
            "version": info.number,
            "made": moment(info.created_at),
            "by": authors.get(info.number),
            "how": _how(info),
            "unplaced": info.meetings - info.placed,
            "conflicts": info.hard + info.tolerated,
            "cost_less_changes": cost_less_changes(info.breakdown),
            "status": "published" if info.is_published else "",
            "parent": info.provenance.parent,
        }
        for info in reversed(db.versions(term))
    ]
    columns = ["version", "made", "by", "how", "unplaced", "conflicts", "cost_less_changes", "status"]
    about = "Every stored schedule, newest first. A version never changes."
    return DataList("Versions", columns, rows, about, "This term has no schedule yet.")


def compare(db: Database, term: str, first: int, second: int) -> VersionComparison:
    def make() -> VersionComparison:
        before, after = view_of(db, term, first).version, view_of(db, term, second).version
        changes = compare_versions(before, after)
        return VersionComparison(
            compared_figures(before.score, after.score, changes),
            difference_list(changes, f"From version {first} to version {second}"),
        )

    made = [find_version(db, term, number).created_at for number in (first, second)]
    return _COMPARISONS.get((db, term, first, second, *made), make)


def history(db: Database, term: str) -> DataList:
    check_term(db, term)
    how = {info.number: _how(info) for info in db.versions(term)}
    done: list[tuple[datetime, str, str, int | None]] = []
    for kind, number, at, author, job in db.history(term):
        if job == _FORM:
            continue
        what = {
            "revision": _REVISIONS.get(job, "Changed the term's data" if number > 1 else "Loaded the term"),
            "version": f"Stored a version: {how.get(number, '').lower()}",
            "publication": "Published",
        }[kind]
        done.append((at, author, what, None if kind == "revision" else number))
    done += ((edit.made_at, edit.author, edit.text, None) for edit in db.row_edits.of_term(term))
    for each in db.proposals.of_term(term):
        about = f"proposal {each.number}, for {each.amendment.name}"
        done.append((each.made_at, each.author, f"Sent {about}", None))
        if each.decided_at:
            verb = {"declined": "Declined", "withdrawn": "Withdrew"}.get(each.state, "Accepted")
            done.append((each.decided_at, each.decided_by, f"{verb} {about}", None))
    rows: list[dict[str, ListValue]] = [
        {"when": moment(at), "by": author, "what": what, "version": number}
        for at, author, what, number in sorted(done, key=lambda entry: entry[0])[::-1]
    ]
    return DataList("History", ["when", "by", "what", "version"], rows, "Who changed what, newest first.")


def since(db: Database, term: str, then: datetime) -> list[str]:
    """What has been stored since then, of which a search that began then knows nothing."""
    later = [each for each in db.history(term) if each.at > then and each.kind != "publication"]
    what = {"revision": "changed the term's data", "version": "stored version {}"}
    return [f"{each.author or 'Someone'} {what[each.kind].format(each.number)}" for each in later]


def publications(db: Database, term: str) -> list[dict[str, ListValue]]:
    entries = (each for each in reversed(db.history(term)) if each.kind == "publication")
    return [{"version": each.number, "when": moment(each.at), "by": each.author} for each in entries]


def nights(db: Database, term: str) -> DataList:
    check_term(db, term)
    rows: list[dict[str, ListValue]] = [
        {
            "started": moment(run.started_at),
            "outcome": run.outcome,
            "version": run.version,
            "summary": run.summary,
        }
        for run in reversed(db.runs(term))
    ]
    empty = "No nightly run has been made for this term. One is set up under [[nightly.terms]] in ttdb.toml."
    return DataList(
        "Nightly runs", ["started", "outcome", "version", "summary"], rows, "Newest first.", empty
    )


def moment(at: datetime) -> str:
    return f"{at.astimezone():%Y-%m-%d %H:%M}"


def _card(db: Database, code: str) -> TermCard:
    def facts() -> tuple[str, str, str, int]:
        term = db.read_without_students(code)
        dates = (
            wording.UNCONFIRMED if term.dates_guessed else wording.date_range(term.start_date, term.end_date)
        )
        return term.name, term.start_date.isoformat(), dates, len(term.sections)

    infos = db.versions(code)
    latest = infos[-1].number if infos else None
    return TermCard(code, *_CARDS.get(db.fingerprint(code), facts), latest, published_number(infos))


def _authors(db: Database, term: str) -> dict[int, str]:
    return {each.number: each.author for each in db.history(term) if each.kind == "version"}


def _how(info: VersionInfo) -> str:
    made = info.provenance
    start = f"version {made.parent}" if made.parent else made.template if made.origin == "solved" else ""
    return _ORIGINS[made.origin] + (f" from {start}" if start and made.origin != "imported" else "")
