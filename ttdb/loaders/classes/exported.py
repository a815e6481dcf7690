"""Makes sections and meetings of an export's listings, inferring what it leaves unsaid."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace

from ttdb.loaders.classes.components import find_components, name_kinds
from ttdb.loaders.classes.events import join_events
from ttdb.loaders.classes.listings import Listing
from ttdb.loaders.classes.needs import MeetingMaker
from ttdb.loaders.draft import Codes, Draft
from ttdb.loaders.parsers.values import is_missing
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.term import Course, Department, Section


def add_exported(draft: Draft, listings: list[Listing]) -> None:
    term = draft.term
    name_kinds(listings)
    _name_sections(draft, listings)
    sections: dict[SectionKey, list[Listing]] = defaultdict(list)
    for listing in listings:
        sections[listing.key].append(listing)
    _add_courses(draft, listings)
    for key, (component, parent) in find_components(sections).items():
        row = sections[key][0].row
        if key in term.sections:
            row.error("section", f"'{key}' is in another file of this load too. Keep one.")
        limit = max((each.limit for each in sections[key] if each.limit is not None), default=None)
        enrolled = max((each.enrolled for each in sections[key] if each.enrolled is not None), default=None)
        term.sections[key] = Section(
            component, row.text("parent") or parent, row.text("configuration"), limit, enrolled
        )
    meetings = [listing for own in sections.values() for listing in _distinct_meetings(own)]
    join_events(draft, meetings)
    _add_meetings(draft, meetings)


def _add_meetings(draft: Draft, listings: list[Listing]) -> None:
    maker = MeetingMaker(draft)
    for listing in listings:
        key = MeetingKey(listing.course, listing.section, listing.number)
        draft.kinds[key] = listing.kind
        draft.term.meetings[key] = maker.meeting(listing, listing.cross_list)


def _name_sections(draft: Draft, listings: list[Listing]) -> None:
    """Numbers sections that have no code, and parts those that share one but not their id."""
    rows: dict[str, dict[Hashable, int]] = defaultdict(dict)
    kinds: dict[SectionKey, dict[str, str]] = defaultdict(dict)
    for listing in listings:
        if not listing.section:
            seen = rows[listing.course]
            listing.section = str(seen.setdefault(tuple(listing.row.cells), len(seen) + 1))
        if code := listing.row.text("class_id"):
            kinds[listing.key].setdefault(code, listing.kind)
    if rows:
        draft.findings.inferred.append(
            "Sections, numbered in the order of the rows, since no column names them."
        )
    for listing in listings:
        by_id, code = kinds.get(listing.key, {}), listing.row.text("class_id")
        if len(by_id) > 1 and code:
            # An id changes every year, so the kind of class is the better name where it is enough.
            is_enough = by_id[code] and Counter(by_id.values())[by_id[code]] == 1
            listing.section += f"-{by_id[code] if is_enough else code}"
            message = f"{listing.row.table.source}: sections that share a code but not an id were renamed"
            draft.findings.warn(message, listing.key)


def _distinct_meetings(listings: list[Listing]) -> list[Listing]:
    """One section's meetings. A row that repeats one, perhaps for another professor, adds no meeting."""
    timed = [listing for listing in listings if listing.time]
    found: dict[Hashable, Listing] = {}
    for listing in timed or listings:
        same = (listing.time, listing.room, listing.start_date, listing.end_date) if timed else None
        first = found.setdefault(same, listing)
        first.professors = tuple(dict.fromkeys(first.professors + listing.professors))
    return list(found.values())


def _add_courses(draft: Draft, listings: list[Listing]) -> None:
    term, departments = draft.term, Codes(draft.term.departments)
    is_listed, inferred = bool(draft.tables("courses")), set()
    firsts = {
        listing.course: listing for listing in sorted(listings, key=lambda each: each.key, reverse=True)
    }
    for code, listing in firsts.items():
        course = term.courses.get(code, Course())
        given = "" if is_missing(listing.row.text("department")) else listing.row.text("department")
        if is_listed:
            title, department = course.title or listing.title, course.department or given
        else:
            title, department = listing.title or course.title, given or course.department
        if not department and listing.subject:
            inferred.add(department := departments.adopt(listing.subject))
        if department:
            department = departments.adopt(department)
            term.departments.setdefault(department, Department())
        term.courses[code] = replace(course, title=title, department=department)
    if inferred:
        draft.findings.inferred.append(f"Departments, one for each subject ({len(inferred):,}).")
