"""Where each meeting starts from, and which term of the cost it pays for leaving."""

from typing import NamedTuple

from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.schedule import Schedule, Template
from ttdb.model.term import Term
from ttdb.model.times import Time


class InitialPlacement(NamedTuple):
    time: Time | None = None
    room: RoomKey | None = None
    time_cost_name: str = "changed_time"
    room_cost_name: str = "changed_room"


def initial_placements(
    term: Term, template: Template | None, previous: Schedule | None, planning: bool
) -> dict[MeetingKey, InitialPlacement]:
    """The previous version comes first, then the loaded place, then the template's.

    A meeting that is loaded with a time and no room still takes its room from the template.
    """
    found = {}
    for key, meeting in term.meetings.items():
        if previous and key in previous.placements:
            names = () if planning else ("moved_time", "moved_room")
            found[key] = InitialPlacement(*previous.placements[key], *names)
            continue
        last_year = None
        if template and key in template.matches:
            last_year = template.schedule.placements.get(template.matches[key])
        initial = InitialPlacement(meeting.time, meeting.room)
        if last_year:
            time = last_year.time._replace(weeks=meeting.weeks or last_year.time.weeks)
            initial = InitialPlacement(meeting.time or time, meeting.room or last_year.room)
        if initial.time or initial.room:
            found[key] = initial
    return found
