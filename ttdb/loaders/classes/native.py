"""Makes sections and meetings of a term folder's listings, which are taken at their word."""

from collections import defaultdict
from dataclasses import fields, replace

from ttdb.loaders.classes.listings import Listing
from ttdb.loaders.classes.needs import MeetingMaker
from ttdb.loaders.draft import Codes, Draft
from ttdb.loaders.findings import quoted
from ttdb.loaders.parsers.values import parse_ordinal
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.term import Course, Meeting, Section


def add_ours(draft: Draft, listings: list[Listing]) -> None:
    term, maker = draft.term, MeetingMaker(draft)
    own: dict[SectionKey, list[Meeting]] = defaultdict(list)
    components = Codes(())
    for listing in listings:
        row, listing.kind = listing.row, components.adopt(listing.kind)
        _add_course(draft, listing)
        _add_section(draft, listing)
        meeting = maker.meeting(listing, row.text("cross_list"))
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
