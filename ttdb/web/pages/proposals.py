"""A department's classes and proposals, and the office's answers."""

from typing import Annotated, Literal

from fastapi import Query
from pydantic import BaseModel, ConfigDict, Field

from ttdb.model.errors import InputError
from ttdb.model.lists import DataList
from ttdb.model.plurals import counted
from ttdb.model.proposals import ProposalKind
from ttdb.services import permissions
from ttdb.services.proposals import asking, deciding, listing
from ttdb.services.proposals.foresight import Foresight
from ttdb.services.proposals.reading import TypedAmendment
from ttdb.web.pages.drafts import DraftSeen
from ttdb.web.pages.subjects import NamedClass
from ttdb.web.routing import Routes, Visit

routes = Routes("Proposals")
NamedProposal = Annotated[int, Query(alias="proposal")]


class WantedAmendment(BaseModel):
    term: str
    name: str = Field(alias="class", description="COURSE/SECTION. A new section is modelled on it.")
    change: ProposalKind
    time: str = Field(default="", max_length=200)
    room: str = Field(default="", max_length=200)
    professors: str = Field(default="", max_length=1000, description="Codes or names, with ; between them.")
    size: int | None = Field(default=None, ge=0, le=1_000_000)
    section: str = Field(default="", description="The code of a new section.")
    note: str = ""

    model_config = ConfigDict(extra="forbid")

    def typed(self) -> TypedAmendment:
        asked = self.time, self.room, self.professors, self.size, self.section
        return TypedAmendment(self.change, self.name, *asked)


class ChosenProposal(BaseModel):
    term: str
    proposal: int


class DecisionOrder(BaseModel):
    term: str
    proposals: list[int] = []
    decision: Literal["accept", "decline"]
    answer: str = Field(default="", description="A word for the department. To decline needs one.")
    draft: str = Field(default=deciding.DRAFT, description="The draft that accepted times and rooms join.")
    force: bool = Field(default=False, description="Accept what breaks a hard rule.")


@routes.listing("/department", "propose", "department.html")
def own_classes(visit: Visit, term: str) -> DataList:
    """The meetings for which one may propose changes."""
    return listing.own_classes(visit.db, term, visit.actor)


@routes.page("/propose", "propose", "propose.html")
def sheet(visit: Visit, term: str, name: NamedClass) -> listing.ProposalSheet:
    """A class as it is, with the times, rooms and professors on offer, and its earlier proposals."""
    return listing.sheet(visit.db, term, visit.actor, name)


@routes.action("/proposals/try", "propose")
def try_out(visit: Visit, wanted: WantedAmendment) -> dict[str, object]:
    """What a proposal would break. Nothing is stored."""
    tried = asking.try_amendment(visit.versions, wanted.term, visit.actor, wanted.typed())
    return {"was": tried.was, "wanted": tried.wanted, "foresight": tried.foresight}


@routes.action("/proposals/send", "propose")
def send(visit: Visit, wanted: WantedAmendment) -> dict[str, object]:
    sent = asking.propose(visit.versions, wanted.term, visit.actor, wanted.typed(), wanted.note)
    return {"proposal": sent.number, "message": f"Proposal {sent.number} is with the office."}


@routes.action("/proposals/withdraw", "propose")
def withdraw(visit: Visit, chosen: ChosenProposal) -> dict[str, str]:
    """Takes back one that is waiting. A scheduler may also take one off the change list."""
    asking.withdraw(visit.db, chosen.term, visit.actor, chosen.proposal)
    return {"message": f"Proposal {chosen.proposal} is withdrawn."}


def _drafts(visit: Visit, term: str, **_: object) -> dict[str, object]:
    is_office = permissions.may(visit.actor, "manage")
    return {"unsaved": listing.unsaved_drafts(visit.db, term) if is_office else {}}


@routes.listing("/proposals", "propose", "proposals.html", beside=_drafts)
def proposals(visit: Visit, term: str, show: Literal["waiting", "decided", "all"] = "waiting") -> DataList:
    """The proposals that one may see, newest first."""
    return listing.list_proposals(
        visit.db, term, visit.actor, waiting=None if show == "all" else show == "waiting"
    )


@routes.page("/proposal", "propose", "proposal.html")
def a_proposal(visit: Visit, term: str, number: NamedProposal) -> dict[str, object]:
    found = listing.visible_proposal(visit.db, term, visit.actor, number)
    return {"proposal": listing.proposal_row(found, listing.ProposalStatuses(visit.db, term).of(found))}


@routes.query("/proposal/foresight", "propose")
def foresight(visit: Visit, term: str, number: NamedProposal) -> Foresight:
    """What a proposal would break if it were accepted now."""
    return deciding.foresee_now(visit.versions, term, visit.actor, number)


@routes.action("/proposals/decide", "manage")
def decide(visit: Visit, order: DecisionOrder) -> dict[str, object]:
    """Accepts or declines each. `left` says why some were not. If none was, the answer is 400."""
    done = deciding.decide(
        visit.versions,
        order.term,
        visit.actor,
        order.proposals,
        accept=order.decision == "accept",
        force=order.force,
        answer=order.answer,
        draft=order.draft,
    )
    left = [f"Proposal {number} was left as it is. {why}" for number, why in done.left.items()]
    if not done.decided:
        raise InputError("\n".join([*left, *done.notes]))
    verb = "Accepted" if order.decision == "accept" else "Declined"
    said = [f"{verb} {counted(len(done.decided), 'proposal')}.", *left, *done.notes]
    return {"decided": done.decided, "left": done.left, "notes": done.notes, "message": "\n".join(said)}


@routes.action("/proposals/save", "manage")
def save(visit: Visit, order: DraftSeen) -> dict[str, str]:
    """Saves a draft of accepted moves. One that is behind is carried over first."""
    said = deciding.save_accepted(visit.versions, order.term, visit.actor, order.draft, order.expected)
    return {"message": "\n".join(said)}
