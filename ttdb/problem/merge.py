"""The three-way merge of a version with the source as it was then and as it is now."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ttdb.model.departures import Cause, Causes, overrides, place_text, source_room
from ttdb.model.identity import Matching, match_classes
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import NO_PIN, NO_ROOM, Enrollments, Meeting, Pin, Term
from ttdb.model.times import Span


@dataclass(frozen=True, slots=True)
class SourceChanges:
    """What has become of a term's classes in the source. All but the cancelled have their later keys."""

    added: list[SectionKey] = field(default_factory=list)
    cancelled: list[SectionKey] = field(default_factory=list)
    # Under the earlier key.
    renumbered: dict[SectionKey, SectionKey] = field(default_factory=dict)
    # The meetings of other sections that are new or gone, or have a new time, room or dates, in words.
    changed: dict[MeetingKey, str] = field(default_factory=dict)

    @property
    def count(self) -> int:
        touched = {*self.renumbered.values(), *(key.section_key for key in self.changed)}
        return len(self.added) + len(self.cancelled) + len(touched)


class Merge(NamedTuple):
    """A version's schedule, and the causes of its departures, carried over to later data."""

    # A meeting that needs a room may have only its time.
    schedule: Schedule
    causes: Causes
    # The meetings that the source has added, and those to which it has given a new place or professor.
    added: set[MeetingKey]
    changed: set[MeetingKey]


def source_changes(then: Term, now: Term) -> SourceChanges:
    matching = match_classes(then, now)
    continued = set(matching.sections.values())
    changed = {
        MeetingKey(*matching.sections[key.section_key], key.meeting): f"no longer meets {_where(meeting)}"
        for key, meeting in then.meetings.items()
        if key not in matching.meetings and key.section_key in matching.sections
    }
    earlier = {new: then.meetings[old] for old, new in matching.meetings.items()}
    for key, meeting in now.meetings.items():
        if key in earlier:
            text = _difference(earlier[key], meeting, then.span(earlier[key]), now.span(meeting))
        else:
            text = f"also meets {_where(meeting)}" if key.section_key in continued else ""
        if text:
            changed[key] = f"{text}, and {changed[key]}" if key in changed else text
    return SourceChanges(
        added=sorted(now.sections.keys() - continued),
        cancelled=sorted(then.sections.keys() - matching.sections.keys()),
        renumbered=matching.renumbered,
        changed=dict(sorted(changed.items())),
    )


def _where(meeting: Meeting) -> str:
    return place_text(meeting.time, source_room(meeting))


def _difference(old: Meeting, new: Meeting, old_span: Span, new_span: Span) -> str:
    parts = []
    if old.time != new.time:
        parts.append(f"{new.time or 'no time'} (was {old.time or 'none'})")
    if source_room(old) != source_room(new):
        parts.append(f"{source_room(new) or 'no room'} (was {source_room(old) or 'none'})")
    # New dates of the term itself are no news about each of its classes.
    if old_span != new_span and (old.start_date, old.end_date) != (new.start_date, new.end_date):
        parts.append("{} to {} (was {} to {})".format(*new_span, *old_span))
    return ", ".join(parts)


def merge(then: Term, schedule: Schedule, causes: Causes, now: Term) -> Merge:
    """Each time and each room is the source's if that has changed it, and else the version's.

    A pin outranks both. Dates are always the source's, since ttdb changes none. Of `then`, only the dates,
    classes, pins and enrollments are read.
    """
    matching = match_classes(then, now)
    merged = matching.schedule(schedule)
    merged.enrollments = _seats(matching, then, merged, now)
    earlier = {new: old for old, new in matching.meetings.items()}
    result = Merge(merged, {}, now.meetings.keys() - earlier.keys(), set())
    for key, meeting in now.meetings.items():
        held, old = merged.placements.pop(key, None), then.meetings[earlier[key]] if key in earlier else None
        pin, cause = now.pins.get(key, NO_PIN), causes.get(earlier[key]) if old else None
        news = _news(old, meeting)
        if old and _as_held(then, old) != _as_held(now, meeting):
            result.changed.add(key)
        if cause and cause.kind == "disagreement":
            # The source's change is still news, unless it was answered with another pin.
            if pin == then.pins.get(earlier[key]) or not overrides(meeting, *pin):
                news = _news(None, meeting)
            cause = None
        if old and any(ours and new and ours != new for ours, new in zip(pin, news, strict=True)):
            cause = disagreement(meeting, pin)
        if cause:
            result.causes[key] = cause
        if placement := _merged_place(meeting, held, news, pin):
            merged.placements[key] = placement
    _join_cross_lists(now, result)
    return result


def _as_held(term: Term, meeting: Meeting) -> object:
    return meeting.time, source_room(meeting), term.span(meeting), meeting.professors


def _news(old: Meeting | None, new: Meeting) -> Pin:
    """The time and the room that the source has newly given."""
    return Pin(
        new.time if old is None or old.time != new.time else None,
        source_room(new) if old is None or source_room(old) != source_room(new) else None,
    )


def _merged_place(meeting: Meeting, held: Placement | None, news: Pin, pin: Pin) -> Placement | None:
    if not (meeting.time or meeting.pattern or pin.time):
        return None
    if held is None and not any(news):
        return None
    time, room = held or (meeting.time, meeting.room)
    # Where the source has changed nothing, it is for the repair to move a class to a new pin.
    time = (pin.time or news.time) if news.time else time
    room = (pin.room or news.room) if news.room else room
    return Placement(time, None if meeting.room_type == NO_ROOM else room) if time else None


def _join_cross_lists(now: Term, merged: Merge) -> None:
    """Puts a new meeting with those that it is held with, wherever ttdb has moved them."""
    placements = merged.schedule.placements
    for keys in now.events() if merged.added else ():
        for new in (key for key in keys if key in merged.added and key in placements):
            source = now.meetings[new]
            for key in (key for key in keys if key not in merged.added and key in placements):
                if (now.meetings[key].time, source_room(now.meetings[key])) == placements[new]:
                    room = None if source.room_type == NO_ROOM else placements[key].room
                    placements[new] = Placement(placements[key].time, room)
                    if key in merged.causes:
                        merged.causes[new] = merged.causes[key]
                    break


def _seats(matching: Matching, then: Term, merged: Schedule, now: Term) -> Enrollments:
    """The version's seats, but a student who has since registered for other sections has those."""
    registered = matching.seats(then.enrollments)
    news = {key: sections for key, sections in now.enrollments.items() if sections != registered.get(key)}
    return merged.enrollments | news


def disagreement(meeting: Meeting, pin: Pin) -> Cause:
    return Cause(
        "disagreement",
        f"pinned in ttdb to {place_text(*pin)}, but the source now has {_where(meeting)}",
    )
