"""Gives an export's records the stored term's values in place of those that could not be read."""

from ttdb.loaders.classes.meetings import TIME_FIELDS
from ttdb.loaders.classes.records import MeetingRecord
from ttdb.loaders.context import LoadContext
from ttdb.model.grouping import grouped
from ttdb.model.term import Meeting, Section

_DATES = ("dates", "start_date", "end_date")
_PEOPLE = ("professors", "professor_id", "professor_email", "first_name", "last_name")


def keep_last_good(load: LoadContext, records: list[MeetingRecord]) -> None:
    faulty = {record.key for record in records if record.row.number in record.row.table.unreadable}
    if not faulty:
        return
    stored = load.stored
    by_id = {section.class_id: key for key, section in stored.sections.items() if section.class_id}
    meetings = grouped((key.section_key, stored.meetings[key]) for key in sorted(stored.meetings))
    for key, own in grouped((record.key, record) for record in records if record.key in faulty).items():
        before = key if key in stored.sections else by_id.get(own[0].row.text("class_id"), key)
        # A meeting whose time is unreadable is one of those that no readable row accounts for.
        spare = [each for each in meetings[before] if all(each.time != record.time for record in own)]
        for record in (record for record in own if record.row.number in record.row.table.unreadable):
            same = [each for each in meetings[before] if each.time == record.time]
            lost_time = not record.time and record.row.is_unreadable(*TIME_FIELDS, slot=record.slot)
            if lost_time and spare:
                same = [spare.pop(0)]
            candidates = same or meetings[before]
            is_kept = before in stored.sections
            if is_kept and candidates:
                _restore(record, stored.sections[before], candidates[0], lost_time and bool(same))
            outcomes = record.row.table.outcomes
            if lost_time and not record.time:
                outcomes[record.row.number] = f"{key} has no time."
            else:
                outcomes.setdefault(
                    record.row.number,
                    f"{key} {'keeps its last good value' if is_kept else 'is loaded without it'}.",
                )


def _restore(record: MeetingRecord, section: Section, meeting: Meeting, with_time: bool) -> None:
    row = record.row
    # A cell that holds a whole meeting takes its room and dates with it.
    is_packed = with_time and row.is_unreadable("schedule", slot=record.slot)
    if with_time:
        record.time = meeting.time
    if row.is_unreadable(*_DATES) or (is_packed and not record.start_date):
        record.start_date, record.end_date = meeting.start_date, meeting.end_date
    if meeting.room and (row.is_unreadable("building", "room") or (is_packed and not record.place)):
        record.building, record.place = meeting.room
    if row.is_unreadable(*_PEOPLE):
        record.professors = meeting.professors
    if row.is_unreadable("limit", "seats_taken", "seats_left") and record.limit is None:
        record.limit = section.limit
    if row.is_unreadable("enrolled", "seats_taken", "seats_left") and record.enrolled is None:
        record.enrolled = section.enrolled
    if row.is_unreadable("cross_list_limit"):
        record.shared_limit = section.cross_list_limit
    if row.is_unreadable("component"):
        record.kind = section.component
