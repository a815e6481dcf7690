"""The classes and proposals that are someone's to see, and where each proposal stands."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from ttdb.analysis.labels import known_times, time_name
from ttdb.db import Database
from ttdb.model.access import Actor
from ttdb.model.departures import place_text
from ttdb.model.lists import DataList, ListValue
from ttdb.model.proposals import KIND_NAMES, Proposal
from ttdb.services import permissions
from ttdb.services.browsing.history import moment
from ttdb.services.browsing.lists import class_list
from ttdb.services.browsing.view import view_of
from ttdb.services.forms.listing import suggestions
from ttdb.services.names import find_meetings
from ttdb.services.proposals.following import standing_in
from ttdb.services.proposals.reading import teachers
from ttdb.services.today import today

# An accepted move that was undone, discarded with its draft, or overruled. It can be decided again.
ADRIFT = "no longer in the schedule"
_IN_A_DRAFT, _LISTED, _DONE = "in a draft", "on the change list", "in the student system"


class ProposalStatuses:
    """Where proposals stand. That of an accepted move is read from the drafts and the schedule."""

    def __init__(self, db: Database, code: str) -> None:
        self._db, self._code = db, code

    def of(self, proposal: Proposal) -> str:
        change = proposal.amendment
        if proposal.state != "accepted" or change.kind != "place":
            words = {"accepted": _LISTED, "done": _DONE, "lapsed": "without its class"}
            return words.get(proposal.state, proposal.state)
        if (proposal.draft, proposal.reason) in self._unsaved:
            return _IN_A_DRAFT
        view = view_of(self._db, self._code)
        if view.placements.get(change.meeting) != (change.time, change.room):
            return ADRIFT
        return _DONE if standing_in(view.term, change) == "done" else _LISTED

    @cached_property
    def _unsaved(self) -> set[tuple[str, str]]:
        drafts = self._db.drafts.of_term(self._code)
        return {(draft.name, entry.edit.reason) for draft in drafts for entry in draft.edits}


@dataclass(frozen=True, slots=True)
class ProposalSheet:
    """A class as it is, and what its form offers."""

    name: str
    title: str
    facts: dict[str, str]
    # The name and place of each of its meetings, and the one that was asked for.
    meetings: dict[str, str]
    meeting: str
    size: int | None
    next_section: str
    suggestions: dict[str, dict[str, str]]
    earlier: list[dict[str, ListValue]]


def own_classes(db: Database, code: str, actor: Actor) -> DataList:
    """The meetings of their departments, and of those that these include."""
    view = view_of(db, code)
    courses = view.term.courses
    own = {
        each
        for each in {c.department for c in courses.values()}
        if permissions.speaks_for(actor, view.term, each)
    }
    found = class_list(view, (key for key in view.meetings if courses[key.course].department in own))
    names = ", ".join(sorted(actor.departments)) or "every department"
    about = f"The classes of {names}. The office decides on each change that you propose."
    columns = [column for column in found.columns if column != "department"]
    return replace(
        found, title="My classes", columns=columns, about=about, if_empty=f"{names} has no class in {code}."
    )


def list_proposals(db: Database, code: str, actor: Actor, *, waiting: bool | None = None) -> DataList:
    """Newest first. A department has its own, and those of the departments that it includes."""
    statuses = ProposalStatuses(db, code)
    rows = [proposal_row(each, statuses.of(each)) for each in reversed(_visible(db, code, actor))]
    rows = [row for row in rows if waiting in (None, row["status"] in ("waiting", ADRIFT))]
    last = ["would_break"] if waiting else ["answer"]
    columns = ["proposal", "class", "change", "from", "to", "by", "status", *last]
    empty = "No proposal is waiting." if waiting else "There is no such proposal yet."
    return DataList("Proposals", columns, rows, "Changes that departments ask for.", empty)


def count_waiting(db: Database, code: str, actor: Actor) -> int:
    return len(list_proposals(db, code, actor, waiting=True).rows)


def unsaved_drafts(db: Database, code: str) -> dict[str, int]:
    """The drafts that hold accepted moves, each with its number."""
    statuses = ProposalStatuses(db, code)
    names = {
        each.draft for each in db.proposals.of_term(code, "accepted") if statuses.of(each) == _IN_A_DRAFT
    }
    return {draft.name: draft.number for draft in db.drafts.of_term(code) if draft.name in names}


def visible_proposal(db: Database, code: str, actor: Actor, number: int) -> Proposal:
    term, proposal = today(db, code), db.proposals.read(code, number)
    permissions.require_department(actor, term, proposal.department)
    return proposal


def proposal_row(each: Proposal, status: str) -> dict[str, ListValue]:
    change = each.amendment
    is_placed = change.kind == "place" and each.state in ("accepted", "done")
    return {
        "proposal": each.number,
        "class": change.name,
        "change": KIND_NAMES[change.kind],
        "from": each.was,
        "to": place_text(change.time, change.room) if is_placed else each.wanted,
        "department": each.department,
        "by": each.author,
        "when": moment(each.made_at),
        "why": each.note,
        "status": status,
        "would_break": "; ".join(each.breaks),
        "answer": each.answer,
        "decided_by": each.decided_by,
        "decided": moment(each.decided_at) if each.decided_at else None,
        "kind": change.kind,
        "like": str(change.meeting.section_key),
    }


def sheet(db: Database, code: str, actor: Actor, name: str) -> ProposalSheet:
    term, view = today(db, code), view_of(db, code)
    # A list names a section's first meeting as it does the section.
    key = find_meetings(term, name)[0]
    course, section = term.courses[key.course], term.sections[key.section_key]
    permissions.require_department(actor, term, course.department)
    keys = find_meetings(term, str(key.section_key))
    places = {
        f"{k.section_key} meeting {k.meeting}": place_text(*view.placements.get(k, (None, None)))
        for k in keys
    }
    offered = suggestions(term)
    names = [each.name for each in term.professors.values()]
    shared = {name for name, times in Counter(names).items() if times > 1}
    codes = {int(k.section) for k in term.sections if k.course == key.course and k.section.isdecimal()}
    number = next(n for n in count(int(key.section) if key.section.isdecimal() else 1) if n not in codes)
    statuses = ProposalStatuses(db, code)
    return ProposalSheet(
        str(key.section_key),
        course.title,
        {
            "Meets": "; ".join(places.values()),
            "Professor": "; ".join(offered["professor"][c] or c for c in teachers(term, key.section_key))
            or "Staff",
            "Seats": "no limit" if section.limit is None else f"{section.limit:,}",
        },
        places,
        f"{key.section_key} meeting {key.meeting}",
        section.limit,
        str(number).zfill(len(key.section) if key.section.isdecimal() else 1),
        {
            "time": {time_name(term, (k,), time): "" for k in keys for time in known_times(term, (k,))},
            "room": offered["room"],
            # By name, unless that would not say who.
            "professor": dict(
                (code, name) if not name or name in shared or ";" in name else (name, "")
                for code, name in offered["professor"].items()
            ),
        },
        [
            proposal_row(each, statuses.of(each))
            for each in reversed(db.proposals.of_term(code))
            if each.amendment.meeting[:2] == key[:2]
        ],
    )


def _visible(db: Database, code: str, actor: Actor) -> list[Proposal]:
    found = db.proposals.of_term(code)
    if not found or permissions.may(actor, "manage"):
        return found
    term = today(db, code)
    return [each for each in found if permissions.speaks_for(actor, term, each.department)]
