"""Reads what a department asks for, and says it in words."""

from dataclasses import dataclass, replace

from ttdb.loaders.parsers.placeholders import is_nobody
from ttdb.loaders.parsers.values import fold, parse_list
from ttdb.model.departures import place_text
from ttdb.model.errors import InputError
from ttdb.model.keys import SectionKey
from ttdb.model.proposals import Amendment, ProposalKind
from ttdb.model.schedule import Placement
from ttdb.model.term import Term
from ttdb.services.names import find_meeting, find_meetings, read_room, read_time

_LONGEST_CODE, _LONGEST_NAME = 20, 100


@dataclass(frozen=True, slots=True)
class TypedAmendment:
    """An amendment as it was typed. Each kind reads only its own fields."""

    kind: ProposalKind
    name: str
    time: str = ""
    room: str = ""
    professors: str = ""
    size: int | None = None
    section: str = ""


def read_amendment(term: Term, typed: TypedAmendment, now: Placement | None) -> Amendment:
    """`now` is where the class meets, which completes a time such as `TR 9:30`."""
    kind = typed.kind
    key = find_meeting(term, typed.name) if kind == "place" else find_meetings(term, typed.name)[0]
    section = term.sections[key.section_key]
    found = Amendment(kind, key, section.class_id)
    if kind in ("place", "section"):
        time = read_time(term, (key,), typed.time, now and now.time) if typed.time.strip() else None
        found = replace(found, time=time, room=read_room(term, (key,), typed.room.strip() or None))
    if kind in ("professor", "section"):
        names = [name for name in parse_list(typed.professors) if not is_nobody(name)]
        found = replace(found, professors=tuple(dict.fromkeys(_professor(term, name) for name in names)))
    if kind in ("size", "section"):
        found = replace(found, limit=section.limit if typed.size is None else typed.size)
    if kind == "section":
        found = replace(found, class_id="", section=_new_code(term, key.course, typed.section))
    missing = {
        "place": not (found.time or found.room) and "Give a time, a room or both.",
        "professor": not typed.professors.strip() and "Name the professor, or write Staff for nobody yet.",
        "size": typed.size is None and "Give the number of seats.",
    }.get(kind)
    if missing or (found.room and not found.time and (kind == "section" or not now)):
        raise InputError(missing or "Give it a time too, so that the room can be checked.")
    return found


def in_words(term: Term, amendment: Amendment, now: Placement | None) -> tuple[str, str]:
    """What the class has, and what it would have."""
    key, (time, room) = amendment.meeting, now or (None, None)

    def names(codes: tuple[str, ...]) -> str:
        known = term.professors
        return "; ".join((code in known and known[code].name) or code for code in codes) or "Staff"

    def seats(limit: int | None) -> str:
        return "no limit" if limit is None else f"{limit:,} seats"

    if amendment.kind == "place":
        return place_text(time, room), place_text(
            amendment.time or time, amendment.room or (None if amendment.time else room)
        )
    if amendment.kind == "professor":
        return names(teachers(term, key.section_key)), names(amendment.professors)
    if amendment.kind == "size":
        return seats(term.sections[key.section_key].limit), seats(amendment.limit)
    if amendment.kind == "cancel":
        return "offered", "cancelled"
    place = place_text(amendment.time, amendment.room) if amendment.time else "time to be arranged"
    return "not offered", f"{place}, {seats(amendment.limit)}, {names(amendment.professors)}"


def teachers(term: Term, section: SectionKey) -> tuple[str, ...]:
    own = (meeting for key, meeting in term.meetings.items() if key[:2] == section)
    return tuple(dict.fromkeys(code for meeting in own for code in meeting.professors))


def _professor(term: Term, text: str) -> str:
    """Their code. Someone who is new to the term has only the name that was typed."""
    if text in term.professors:
        return text
    if len(text) > _LONGEST_NAME or not text.isprintable() or not fold(text):
        raise InputError(f"Give a professor's name or code, in up to {_LONGEST_NAME} characters.")
    alike = [code for code, each in term.professors.items() if fold(text) in (fold(code), fold(each.name))]
    if alike[1:]:
        raise InputError(f"Several professors are called {text}. Give the code: {' or '.join(alike)}.")
    return alike[0] if alike else text


def _new_code(term: Term, course: str, text: str) -> str:
    code = text.strip()
    if not code or len(code) > _LONGEST_CODE or not code.isprintable() or "/" in code:
        raise InputError(f"Give the new section a code of up to {_LONGEST_CODE} characters, such as 02.")
    if SectionKey(course, code) in term.sections:
        raise InputError(f"{course} has a section {code} already. Give the new one another code.")
    return code
