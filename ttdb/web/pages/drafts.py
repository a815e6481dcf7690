"""Drafts: their lists, and every change that is made to one."""

from dataclasses import dataclass, field, replace
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from ttdb.model.drafts import Draft
from ttdb.model.lists import DataList, ListValue
from ttdb.services.board.trials import effects
from ttdb.services.browsing.history import moment
from ttdb.services.context import check_term
from ttdb.services.drafts import log
from ttdb.services.drafts.carry import carry_over
from ttdb.services.drafts.dates import DateAction, change_date
from ttdb.services.drafts.edit import add_moves, set_pin
from ttdb.services.drafts.save import save_draft
from ttdb.services.names import Destination
from ttdb.web.routing import Routes, Visit

routes = Routes("Drafts")
ClassField = Annotated[str, Field(alias="class")]


class DraftName(BaseModel):
    model_config = ConfigDict(extra="forbid")

    term: str
    draft: str


class DraftSeen(DraftName):
    expected: int = Field(
        description="The draft's number as last seen. If it has another, the answer is 409."
    )


class WantedPlace(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: ClassField
    time: str = ""
    room: str = ""

    def destination(self) -> Destination:
        return Destination(self.name, self.time or None, self.room or None)


class MoveOrder(DraftSeen):
    moves: list[WantedPlace] = Field(min_length=1, max_length=50)
    force: bool = False
    reason: str = Field("", max_length=200, description="What the change list is to say.")


class PinOrder(DraftSeen):
    name: ClassField
    pinned: bool = True
    only: Literal["time", "room"] | None = None
    force: bool = False


class OneDateOrder(DraftSeen, WantedPlace):
    action: DateAction = "move"
    on: str
    to: str = ""
    force: bool = False


@dataclass(frozen=True, slots=True)
class DraftAnswer:
    """The draft's new number, and what was done."""

    draft: str
    number: int
    base: int
    message: str
    notes: list[str] = field(default_factory=list)
    # How many students' requests a move has lost.
    dropped: int = 0


@routes.listing("/drafts", "manage", "drafts.html")
def drafts(visit: Visit, term: str) -> DataList:
    """A term's drafts, newest first."""
    check_term(visit.db, term)
    return DataList(
        "Drafts",
        ["draft", "unsaved_edits", "from_version", "last_change", "by", "log_entries"],
        [
            {
                "draft": draft.name,
                "unsaved_edits": len(draft.edits),
                "from_version": draft.base,
                "last_change": moment(draft.log[-1].made_at if draft.log else draft.created_at),
                "by": draft.log[-1].author if draft.log else draft.author,
                "log_entries": draft.number,
            }
            for draft in reversed(visit.db.drafts.of_term(term))
        ],
        "Edits on the board are kept in a draft as you make them. Saving a draft makes a version.",
        "There is no draft yet. Your first move on the board starts one.",
    )


@routes.listing("/drafts/log", "manage")
def draft_log(visit: Visit, term: str, draft: str) -> DataList:
    """All that was done in a draft, newest first."""

    rows: list[dict[str, ListValue]] = [
        {
            "number": entry.number,
            "when": moment(entry.made_at),
            "who": entry.author,
            "what": entry.text,
            "reason": entry.edit.reason,
            "accepted": "; ".join(entry.edit.accepted),
        }
        for entry in reversed(visit.db.drafts.read(term, draft).log)
    ]
    columns = ["number", "when", "who", "what", "reason", "accepted"]
    return DataList(f"Log of {draft}", columns, rows, if_empty="Nothing has been done in this draft yet.")


@routes.action("/drafts/create", "manage")
def create(visit: Visit, order: DraftName) -> DraftAnswer:
    """Starts a draft of the latest version."""
    return _answer(log.create_draft(visit.db, order.term, order.draft, visit.actor))


@routes.action("/drafts/discard", "manage")
def discard(visit: Visit, order: DraftSeen) -> dict[str, str]:
    """Deletes a draft and its log."""
    log.discard_draft(visit.db, order.term, order.draft, expected=order.expected)
    return {"message": f"Discarded {order.draft}."}


@routes.action("/drafts/move", "manage")
def move(visit: Visit, order: MoveOrder) -> DraftAnswer:
    """Moves classes all at once. It answers 422 if that would break a hard rule, unless it is forced."""
    draft, evaluation = add_moves(
        visit.versions,
        order.term,
        order.draft,
        visit.actor,
        [each.destination() for each in order.moves],
        expected=order.expected,
        force=order.force,
        reason=order.reason,
    )
    return replace(_answer(draft, effects(evaluation)), dropped=len(evaluation.dropped))


@routes.action("/drafts/pin", "manage")
def pin(visit: Visit, order: PinOrder) -> DraftAnswer:
    """Pins a class where it is, or frees it."""
    return _answer(
        set_pin(
            visit.versions,
            order.term,
            order.draft,
            visit.actor,
            order.name,
            pinned=order.pinned,
            only=order.only,
            expected=order.expected,
            force=order.force,
        )
    )


@routes.action("/drafts/date", "manage")
def one_date(visit: Visit, order: OneDateOrder) -> DraftAnswer:
    """Moves, cancels or restores one date of a class."""
    return _answer(
        change_date(
            visit.versions,
            order.term,
            order.draft,
            visit.actor,
            order.action,
            order.destination(),
            order.on,
            to=order.to or None,
            expected=order.expected,
            force=order.force,
        )
    )


@routes.action("/drafts/undo", "manage")
def undo(visit: Visit, order: DraftSeen) -> DraftAnswer:
    """Takes back the draft's last edit, whoever made it."""
    return _answer(log.undo(visit.db, order.term, order.draft, visit.actor, expected=order.expected))


@routes.action("/drafts/redo", "manage")
def redo(visit: Visit, order: DraftSeen) -> DraftAnswer:
    """Makes the edit again that was last undone."""
    return _answer(log.redo(visit.db, order.term, order.draft, visit.actor, expected=order.expected))


@routes.action("/drafts/save", "manage")
def save(visit: Visit, order: DraftSeen) -> DraftAnswer:
    """Stores the draft as a new version, which is then its `base`."""
    saved = save_draft(visit.versions, order.term, order.draft, visit.actor, expected=order.expected)
    visit.warm(order.term)
    return _answer(saved.draft, saved.notes)


@routes.action("/drafts/carry", "manage")
def carry(visit: Visit, order: DraftSeen) -> DraftAnswer:
    """Carries the draft over to the latest version. The `notes` say what no longer applies."""
    draft = carry_over(visit.versions, order.term, order.draft, visit.actor, expected=order.expected)
    message = draft.log[order.expected].text
    return DraftAnswer(draft.name, draft.number, draft.base, message, [each.text for each in draft.lost])


def _answer(draft: Draft, notes: list[str] | None = None) -> DraftAnswer:
    message = draft.log[-1].text if draft.log else f"Started {draft.name}."
    return DraftAnswer(draft.name, draft.number, draft.base, message, notes or [])
