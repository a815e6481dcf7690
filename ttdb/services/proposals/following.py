"""Keeps an accepted proposal on the change list until a load shows it. The source stays the record."""

from dataclasses import replace

from ttdb.db import Database
from ttdb.loaders.parsers.values import fold
from ttdb.model.departures import source_room
from ttdb.model.identity import match_classes
from ttdb.model.proposals import Amendment, ProposalState
from ttdb.model.term import Term
from ttdb.services.proposals.reading import teachers


def follow_source(db: Database, stored: Term, loaded: Term) -> None:
    """After a load: follows renumbered classes, and ends each accepted proposal that the source now shows."""
    standing = db.proposals.of_term(stored.code, "waiting", "accepted", "lapsed")
    matches = match_classes(stored, loaded) if standing else None
    for old in standing:
        assert matches is not None
        change, section = old.amendment, old.amendment.meeting.section_key
        later = matches.sections.get(section, section)
        meeting = matches.meetings.get(change.meeting) or change.meeting._replace(**later._asdict())
        new = replace(old, amendment=replace(change, meeting=meeting))
        # Another class may have taken the code of one that is gone.
        now = loaded.sections.get(later)
        is_other = now and change.class_id and now.class_id != change.class_id
        is_taken = bool(is_other) and (section not in matches.sections or old.state == "lapsed")
        if old.state != "waiting":
            gone: ProposalState = "done" if change.kind == "cancel" else "lapsed"
            new = replace(new, state=gone if is_taken else standing_in(loaded, new.amendment))
        if new != old:
            db.proposals.update(stored.code, old, new)


def standing_in(term: Term, change: Amendment) -> ProposalState:
    """The state of an accepted amendment, with the source as the term has it."""
    section = term.sections.get(change.subject.section_key)
    if change.kind in ("section", "cancel"):
        return "done" if (section is None) == (change.kind == "cancel") else "accepted"
    if section is None or (change.kind == "place" and change.meeting not in term.meetings):
        return "lapsed"
    if change.kind == "place":
        meeting = term.meetings[change.meeting]
        is_shown = (meeting.time, source_room(meeting)) == (change.time, change.room)
    elif change.kind == "size":
        is_shown = section.limit == change.limit
    else:
        known = [
            {fold(code), fold(term.professors[code].name)}
            for code in teachers(term, change.meeting.section_key)
        ]
        wanted = list(map(fold, change.professors))
        is_shown = len(known) == len(wanted) and all(any(name in each for each in known) for name in wanted)
    return "done" if is_shown else "accepted"
