"""How much of the template a schedule keeps, and why it gives up the rest."""

from collections import Counter
from typing import NamedTuple

from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import Term
from ttdb.problem.instance import Instance
from ttdb.scoring.timetable import Timetable

_REASONS = {
    "pin": "it is pinned elsewhere",
    "pattern": "last year's time is not one of its times",
    "preference": "a preference now rules it out",
    "room_gone": "the room is gone",
    "room_size": "it has outgrown the room",
    "room_type": "the room is of the wrong type",
    "room_features": "the room lacks a feature",
    "room_owner": "the room is kept for another department",
    "room_list": "the room is not one of its rooms",
    "room_closed": "the room is closed then",
    "room_clash": "another class has the room",
    "professor": "its professor teaches another class then",
    "course": "another part of the course meets then",
    "rules": "a required rule stands in the way",
}


class TemplateReport(NamedTuple):
    """What became of the meetings that the template placed. Each is `matched`, or else in `unmatched`."""

    # Of the matched ones, those that are still allowed last year's time.
    may_keep_time: int
    matched: int
    kept_time: int
    kept_time_and_room: int
    # The other matched ones, by reason.
    given_up: dict[str, int]
    placed: int
    # Those with no successor that needs a time, by reason.
    unmatched: dict[str, int]


def template_report(instance: Instance, schedule: Schedule) -> TemplateReport | None:
    """Follows each meeting that the template placed into the schedule. None if there is no template."""
    if not (template := instance.template):
        return None
    timetable, successors = Timetable(instance, schedule), {old: key for key, old in template.matches.items()}
    courses = {key.course for key in instance.term.sections}
    kept_time = may_keep_time = kept_both = 0
    given_up, unmatched = Counter[str](), Counter[str]()
    for old in sorted(template.schedule.placements, key=lambda old: successors.get(old, old)):
        key, before = successors.get(old), template.schedule.placements[old]
        if key is None or key not in instance.event_of:
            unmatched["it is now to be arranged" if key else _why_gone(instance.term, courses, old)] += 1
            continue
        now = schedule.placements.get(key)
        has_kept_time = now is not None and now.time == before.time
        kept_time += has_kept_time
        may_keep_time += has_kept_time or before.time in instance.domains.legal_times(instance.event_of[key])
        kept_both += now == before
        if now != before:
            given_up[_why_given_up(timetable, key, before)] += 1
    return TemplateReport(
        may_keep_time=may_keep_time,
        matched=kept_both + given_up.total(),
        kept_time=kept_time,
        kept_time_and_room=kept_both,
        given_up=dict(given_up.most_common()),
        placed=len(template.schedule.placements),
        unmatched=dict(unmatched.most_common()),
    )


def _why_gone(term: Term, courses: set[str], old: MeetingKey) -> str:
    if old.section_key in term.sections:
        return "the section no longer has that meeting"
    return "the section is gone" if old.course in courses else "the course is gone"


def _why_given_up(timetable: Timetable, key: MeetingKey, before: Placement) -> str:
    meeting, event = timetable.instance.term.meetings[key], timetable.instance.event_of[key]
    if (meeting.time or before.time) != before.time or (meeting.room or before.room) != before.room:
        return "this year's data gives it another time or room"
    if (key in event.seated) != bool(before.room):
        return "its need for a room has changed"
    conflicts = timetable.conflicts(event, before)
    return _REASONS[conflicts[0].rule] if conflicts else "another place suits students and preferences better"
