"""The change list: what the source must take in to show a version."""

from ttdb.analysis.departures import UNKNOWN, DepartureFinder
from ttdb.db import Database
from ttdb.model.departures import Cause, Causes, Departure, departs, overrides, source_room
from ttdb.model.keys import MeetingKey
from ttdb.model.proposals import KIND_NAMES
from ttdb.model.schedule import Version
from ttdb.services.context import context_of


def accepted_changes(db: Database, code: str) -> list[Departure]:
    """The change list's rows for what no version holds: professors, sizes, new sections and cancellations."""
    return [
        Departure(
            change.subject,
            change.class_id,
            None,
            None,
            change.time,
            change.room,
            Cause("hand", each.reason),
            KIND_NAMES[change.kind],
            each.was,
            each.wanted,
        )
        for each in db.proposals.of_term(code, "accepted")
        if (change := each.amendment).kind != "place"
    ]


def departures_of(db: Database, version: Version) -> list[Departure]:
    """Each meeting that the version has elsewhere than the source did then."""
    term, placements = version.term, version.schedule.placements
    causes = db.read_causes(term.code, version.info.number)
    if any(key not in causes and overrides(term.meetings[key], *place) for key, place in placements.items()):
        # An earlier release recorded none.
        finder = DepartureFinder(context_of(db, version).instance, version.schedule)
        causes = finder.causes(None, UNKNOWN) | causes
    # A load leaves out a class that lacks only its room, which is no proposal to take its time away.
    is_as_loaded = version.info.provenance.origin == "imported"
    found = []
    for key, meeting in sorted(term.meetings.items()):
        if departs(meeting, placements.get(key)) and (key in placements or not is_as_loaded):
            class_id, (time, room) = (
                term.sections[key.section_key].class_id,
                placements.get(key, (None, None)),
            )
            cause = _cause(version, key, causes)
            found.append(Departure(key, class_id, meeting.time, source_room(meeting), time, room, cause))
    return found


def _cause(version: Version, key: MeetingKey, causes: Causes) -> Cause:
    meeting, placement = version.term.meetings[key], version.schedule.placements.get(key)
    if placement is None:
        return Cause("unplaced", f"left unplaced: {version.score.unplaced.get(key, 'it has no place')}")
    pin, cause = version.term.pins.get(key), causes.get(key)
    if cause and cause.kind == "disagreement":
        return cause if pin else Cause("hand", "it was pinned in ttdb when the source changed it")
    if pin and ((pin.time and pin.time != meeting.time) or (pin.room and pin.room != source_room(meeting))):
        return Cause(
            "pin", "pinned in ttdb" + (f": {cause.reason}" if cause and cause.kind != "hand" else "")
        )
    if cause and (cause.kind == "hand" or overrides(meeting, *placement)):
        return cause
    if not meeting.time:
        return Cause("missing", "had no time" + (" or room" if placement.room and not meeting.room else ""))
    return Cause("missing", "had no room")


def disagreements(causes: Causes) -> list[str]:
    """A sentence for each pin that stands against a change of the source's."""
    return [
        f"{key} is {cause.reason}. To take the source's place, unpin it; to keep the pin, change the source."
        for key, cause in sorted(causes.items())
        if cause.kind == "disagreement"
    ]
