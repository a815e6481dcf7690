"""A department's side: trying an amendment, sending it, and taking it back."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime

from ttdb.db import Database
from ttdb.model.access import Actor
from ttdb.model.errors import InputError
from ttdb.model.proposals import Amendment, Proposal
from ttdb.services import permissions
from ttdb.services.base_version import collector_paused
from ttdb.services.board.state import Board, BoardSubject
from ttdb.services.drafts.open_versions import OpenVersions
from ttdb.services.names import find_meetings
from ttdb.services.proposals.foresight import Foresight, foresee
from ttdb.services.proposals.reading import TypedAmendment, in_words, read_amendment
from ttdb.services.today import today

_LONGEST_NOTE = 500


@dataclass(frozen=True, slots=True)
class TriedAmendment:
    amendment: Amendment
    department: str
    was: str
    wanted: str
    foresight: Foresight


@collector_paused()
def try_amendment(versions: OpenVersions, code: str, actor: Actor, typed: TypedAmendment) -> TriedAmendment:
    """What it would break in the latest version. Nothing is stored."""
    term = today(versions.db, code)
    key = find_meetings(term, typed.name)[0]
    department = term.courses[key.course].department
    permissions.require_department(actor, term, department)
    board = Board(versions, BoardSubject(code))
    now = board.state.placements.get(key)
    change = read_amendment(term, typed, now)
    was, wanted = in_words(term, change, now)
    is_there = now and change.time in (None, now.time) and change.room in (None, now.room)
    if was == wanted or (change.kind == "place" and is_there):
        raise InputError(f"{change.name} has that already: {was}.")
    return TriedAmendment(
        change, department, was, wanted, foresee(board, change, outstanding(versions.db, code))
    )


def propose(
    versions: OpenVersions, code: str, actor: Actor, typed: TypedAmendment, note: str = ""
) -> Proposal:
    """Sends it to the office, whatever it would break."""
    db, note, tried = versions.db, plain_note(note), try_amendment(versions, code, actor, typed)
    breaks = (*tried.foresight.conflicts, *tried.foresight.policies)
    made = actor.name, datetime.now(UTC)
    with db.transaction():
        for each in db.proposals.of_term(code, "waiting"):
            if each.amendment == tried.amendment:
                raise InputError(f"Proposal {each.number} asks for that already, and is waiting.")
        new = Proposal(0, tried.department, *made, tried.amendment, tried.was, tried.wanted, note, breaks)
        return db.proposals.add(code, new)


def withdraw(db: Database, code: str, actor: Actor, number: int) -> Proposal:
    """Takes back one that is waiting. The office may also take an accepted one off the change list."""
    term, old = today(db, code), db.proposals.read(code, number)
    permissions.require_department(actor, term, old.department)
    is_listed = old.state in ("accepted", "lapsed") and old.amendment.kind != "place"
    if old.state != "waiting" and not (is_listed and permissions.may(actor, "manage")):
        raise InputError(f"Proposal {number} is no longer waiting. Propose another change instead.")
    new = replace(old, state="withdrawn", decided_by=actor.name, decided_at=datetime.now(UTC))
    return db.proposals.update(code, old, new)


def outstanding(db: Database, code: str) -> list[Amendment]:
    """The accepted changes of data that the source has yet to show."""
    return [
        each.amendment for each in db.proposals.of_term(code, "accepted") if each.amendment.kind != "place"
    ]


def plain_note(text: str) -> str:
    text = " ".join(text.split())
    if len(text) > _LONGEST_NOTE or not text.isprintable():
        raise InputError(f"Keep the note to plain text, of up to {_LONGEST_NOTE} characters.")
    return text
