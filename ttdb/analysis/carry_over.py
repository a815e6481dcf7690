"""How much of the template a schedule keeps, and why it gives up the rest."""

from collections import Counter
from typing import NamedTuple

from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement, Schedule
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
    """Counts of meetings. `given_up` has one reason for each that did not keep both time and room."""

    matched: int
    kept_time: int
    kept_time_and_room: int
    given_up: dict[str, int]


def template_report(instance: Instance, schedule: Schedule) -> TemplateReport:
    template = instance.template
    before = {
        key: template.schedule.placements[old]
        for key, old in (template.matches.items() if template else ())
        if template and old in template.schedule.placements and key in instance.event_of
    }
    timetable = Timetable(instance, schedule)
    kept_time = 0
    given_up: Counter[str] = Counter()
    for key, placement in before.items():
        now = schedule.placements.get(key)
        kept_time += now is not None and now.time == placement.time
        if now != placement:
            given_up[_why_given_up(timetable, key, placement)] += 1
    return TemplateReport(
        len(before), kept_time, len(before) - given_up.total(), dict(given_up.most_common())
    )


def _why_given_up(timetable: Timetable, key: MeetingKey, before: Placement) -> str:
    meeting, event = timetable.instance.term.meetings[key], timetable.instance.event_of[key]
    if (meeting.time or before.time) != before.time or (meeting.room or before.room) != before.room:
        return "this year's data gives it another time or room"
    if (key in event.seated) != bool(before.room):
        return "its need for a room has changed"
    obstacles = timetable.conflicts(event, before)
    return _REASONS[obstacles[0].rule] if obstacles else "another place suits students and preferences better"
