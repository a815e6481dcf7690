"""The office's side: accepting and declining."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from ttdb.db import Database
from ttdb.model.access import Actor
from ttdb.model.errors import BusyError, InputError
from ttdb.model.proposals import Proposal
from ttdb.services import permissions
from ttdb.services.base_version import collector_paused
from ttdb.services.board.state import Board, BoardSubject
from ttdb.services.drafts.carry import carry_over
from ttdb.services.drafts.edit import make_moves
from ttdb.services.drafts.log import create_draft
from ttdb.services.drafts.open_versions import OpenVersions
from ttdb.services.drafts.save import save_draft, why_behind
from ttdb.services.proposals.asking import outstanding, plain_note
from ttdb.services.proposals.following import standing_in
from ttdb.services.proposals.foresight import Foresight, destination, foresee
from ttdb.services.proposals.listing import ADRIFT, ProposalStatuses, visible_proposal
from ttdb.services.today import today

DRAFT = "Proposals"


@dataclass(frozen=True, slots=True)
class Decisions:
    """What became of each proposal. One that could not be decided stays as it was."""

    decided: list[int] = field(default_factory=list)
    # Why not, under each number.
    left: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@collector_paused()
def foresee_now(
    versions: OpenVersions, code: str, actor: Actor, number: int, draft: str = DRAFT
) -> Foresight:
    """What a proposal would break today. The office is told of its draft, if that is up to date."""
    db, proposal = versions.db, visible_proposal(versions.db, code, actor, number)
    _check_class(db, code, proposal)
    shown = draft if permissions.may(actor, "manage") else ""
    return foresee(_board(versions, code, shown), proposal.amendment, outstanding(db, code))


@collector_paused()
def decide(
    versions: OpenVersions,
    code: str,
    actor: Actor,
    numbers: Sequence[int],
    *,
    accept: bool,
    answer: str = "",
    draft: str = DRAFT,
    force: bool = False,
) -> Decisions:
    """Decides each in turn, oldest first. A place joins the draft, and all else the change list."""
    db, answer, outcome = versions.db, plain_note(answer), Decisions()
    if not numbers:
        raise InputError("Choose at least one proposal.")
    if not accept and not answer:
        raise InputError("Say in a word why, so that the department knows what to try next.")
    proposals, statuses = (
        [db.proposals.read(code, n) for n in sorted(set(numbers))],
        ProposalStatuses(db, code),
    )
    if accept and any(each.amendment.kind == "place" for each in proposals):
        draft = _open_draft(versions, code, actor, draft, outcome.notes)
    for old in proposals:
        new = replace(old, decided_by=actor.name, decided_at=datetime.now(UTC), answer=answer)
        try:
            if (status := statuses.of(old)) not in ("waiting", ADRIFT):
                raise InputError(f"It is {status} already.")
            if accept:
                _accept(versions, code, actor, old, new, draft, force)
            else:
                db.proposals.update(code, old, replace(new, state="declined"))
            outcome.decided.append(old.number)
        except (InputError, BusyError) as error:
            outcome.left[old.number] = str(error)
    return outcome


def save_accepted(versions: OpenVersions, code: str, actor: Actor, name: str, expected: int) -> list[str]:
    """Saves the draft, and first carries it over if it must. Says what came of it."""
    versions.db.drafts.read(code, name).check_number(expected)
    notes: list[str] = []
    if not versions.db.drafts.read(code, _open_draft(versions, code, actor, name, notes)).edits:
        return ["Nothing was left to save.", *notes]
    saved = save_draft(versions, code, name, actor)
    return [f"{saved.draft.log[-1].text}.", *notes, *saved.notes]


def _accept(
    versions: OpenVersions, code: str, actor: Actor, old: Proposal, new: Proposal, draft: str, force: bool
) -> None:
    db, change = versions.db, old.amendment
    _check_class(db, code, old)
    board = _board(versions, code, draft)
    now = board.state.placements.get(change.meeting)
    is_there = now and change.time in (None, now.time) and change.room in (None, now.room)
    is_move = change.kind == "place" and not is_there
    if change.kind != "place" or is_move:
        conflicts = foresee(board, change, outstanding(db, code)).conflicts
        if conflicts and not force:
            raise InputError(f"It would break a hard rule: {'; '.join(conflicts)}.")
    new = replace(new, state="accepted", draft=draft * (change.kind == "place"))
    if not is_move:
        change = replace(change, time=now.time, room=now.room) if change.kind == "place" and now else change
        with db.transaction():
            _record(db, code, old, replace(new, amendment=change, state=standing_in(today(db, code), change)))
        return
    wanted = [destination(board, change)]
    # The draft is held before the database, as in every edit, or two requests could wait for each other.
    with versions.editing(code, draft) as (held, version), db.transaction():
        moves = make_moves(db, held, version, actor, wanted, force=force, reason=old.reason).evaluation.moves
        if now := next((each.after for each in moves if change.meeting in each.meetings), now):
            change = replace(change, time=now.time, room=now.room)
        # Even a move back to the source's place is not done until the draft is saved.
        _record(db, code, old, replace(new, amendment=change))


def _record(db: Database, code: str, old: Proposal, new: Proposal) -> None:
    """Stores an acceptance, and ends those that it overrules. It refuses one that was withdrawn meanwhile."""
    change = db.proposals.update(code, old, new).amendment
    for each in db.proposals.of_term(code, "accepted", "lapsed"):
        earlier = each.amendment
        is_overruled = earlier.kind == change.kind and earlier.name == change.name
        is_moot = change.kind == "cancel" and earlier.subject[:2] == change.meeting[:2]
        if each.number != new.number and (is_overruled or is_moot):
            db.proposals.update(code, each, replace(each, state="replaced"))


def _check_class(db: Database, code: str, proposal: Proposal) -> None:
    change, term = proposal.amendment, today(db, code)
    section = term.sections.get(change.meeting.section_key)
    if change.meeting not in term.meetings or (section and change.class_id not in ("", section.class_id)):
        raise InputError(f"{change.meeting} is no longer offered.")
    if change.room and change.room not in term.rooms:
        raise InputError(f"There is no longer a room {change.room}.")


def _open_draft(versions: OpenVersions, code: str, actor: Actor, name: str, notes: list[str]) -> str:
    """Makes the draft, or brings it up to date, so that moves are tried against today's schedule."""
    draft = create_draft(versions.db, code, name, actor, exist_ok=True)
    if why_behind(versions.db, versions.get(code, draft.base).base):
        notes += [each.text for each in carry_over(versions, code, draft.name, actor).lost]
    return draft.name


def _board(versions: OpenVersions, code: str, name: str) -> Board:
    latest = versions.get(code).base.number
    is_current = any(each.name == name and each.base == latest for each in versions.db.drafts.of_term(code))
    return Board(versions, BoardSubject(code, name if is_current else ""))
