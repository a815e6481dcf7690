"""Makes sections and meetings of a term folder's listings, which are taken at their word."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import fields, replace

from ttdb.loaders.classes.listings import Listing
from ttdb.loaders.draft import Codes, Draft
from ttdb.loaders.findings import quoted
from ttdb.loaders.spellings.places import Places
from ttdb.loaders.spellings.values import one_of, parse_count, parse_list, parse_ordinal
from ttdb.loaders.tables import Row
from ttdb.model.grids import standard_grid
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.term import Course, Meeting, PinKind, RoomOption, Section

_PINS: tuple[PinKind, ...] = ("time", "room", "both")
_parse_pin: Callable[[str], PinKind] = one_of(*_PINS, also={"": "", "no": "", "none": ""})


def add_ours(draft: Draft, listings: list[Listing]) -> None:
    term, places, patterns = draft.term, Places(draft.term), Codes(draft.term.patterns)
    own: dict[SectionKey, list[Meeting]] = defaultdict(list)
    components = Codes(())
    for listing in listings:
        row, listing.kind = listing.row, components.adopt(listing.kind)
        _add_course(draft, listing)
        _add_section(draft, listing)
        meeting = Meeting(
            professors=listing.professors,
            cross_list=row.text("cross_list"),
            pattern=_pattern(draft, row, patterns),
            room_type=listing.room_type,
            features=draft.features(row),
            start_date=listing.start_date,
            end_date=listing.end_date,
            time=listing.time,
            room=listing.room,
            pin=row.get("pin", _parse_pin) or "",
            room_options=_room_options(draft, row, places),
        )
        if row.table.has("meeting"):
            number = row.get("meeting", parse_ordinal) or 1
        else:
            earlier = own[listing.key]
            if meeting not in earlier:
                earlier.append(meeting)
            number = earlier.index(meeting) + 1
        key = MeetingKey(listing.course, listing.section, number)
        if term.meetings.setdefault(key, meeting) != meeting:
            row.error(
                "meeting", f"{quoted(str(key))} is given twice, with other values. Number its meetings."
            )
    for listing in listings:
        parent = listing.row.text("parent")
        if parent and SectionKey(listing.course, parent) not in term.sections:
            siblings = [other.section for other in listings if other.course == listing.course]
            listing.row.unknown("parent", parent, f"a section of {listing.course}", siblings)


def _add_course(draft: Draft, listing: Listing) -> None:
    courses = draft.term.courses
    draft.create(listing.row, "courses", courses, listing.course, Course())
    course, department = courses[listing.course], draft.department(listing.row, "department")
    if listing.title or department:
        title, department = course.title or listing.title, course.department or department
        courses[listing.course] = replace(course, title=title, department=department)


def _add_section(draft: Draft, listing: Listing) -> None:
    """What belongs to the section may be on any of its rows, as long as they don't disagree."""
    row = listing.row
    section = Section(
        listing.kind, row.text("parent"), row.text("configuration"), listing.limit, listing.enrolled
    )
    earlier = draft.term.sections.setdefault(listing.key, section)
    for field in fields(Section) if earlier != section else ():
        before, now = getattr(earlier, field.name), getattr(section, field.name)
        if before in ("", None):
            earlier = draft.term.sections[listing.key] = replace(earlier, **{field.name: now})
        elif now not in ("", None, before):
            row.error(field.name, f"'{now}' differs from '{before}' on an earlier row of {listing.key}.")


def _pattern(draft: Draft, row: Row, patterns: Codes) -> str:
    name = row.text("pattern")
    if known := patterns.find(name):
        return known
    if name and not standard_grid(name):
        row.unknown(
            "pattern", name, "in the table of patterns, nor a shape such as 3x50", draft.term.patterns
        )
    return name


def _room_options(draft: Draft, row: Row, places: Places) -> tuple[RoomOption, ...]:
    penalties = {}
    for item in parse_list(row.text("rooms")):
        name, _, penalty = item.rpartition("=") if "=" in item else (item, "", "")
        if name.strip() and (key := places.parse(name.strip())):
            number = row.get("rooms", parse_count, text=penalty.strip())
            penalties[draft.room(row, key)] = number or 0
        else:
            row.error("rooms", f"{quoted(item)} is not a room. Write BUILDING/ROOM or BUILDING/ROOM=penalty.")
    return tuple(RoomOption(*option) for option in penalties.items())
