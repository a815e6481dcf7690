"""What an amendment would break, by today's data and with what the office has accepted already."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ttdb.model.conflicts import Conflict
from ttdb.model.errors import did_you_mean
from ttdb.model.keys import MeetingKey
from ttdb.model.plurals import counted
from ttdb.model.proposals import Amendment
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import Professor, Section, Term
from ttdb.problem.events import Event, find_events
from ttdb.problem.instance import Instance
from ttdb.problem.policies import find_quotas
from ttdb.scoring.policies import count_inside, standing
from ttdb.scoring.timetable import Timetable
from ttdb.services.board.state import Board
from ttdb.services.board.trials import effects as effects_of
from ttdb.services.config import with_options
from ttdb.services.move import read_destinations
from ttdb.services.names import Destination

Places = dict[MeetingKey, Placement]


@dataclass(frozen=True, slots=True)
class Foresight:
    """Students are only counted, never named."""

    # Hard rules, which only force accepts.
    conflicts: list[str]
    policies: list[str]
    effects: list[str]


def destination(board: Board, change: Amendment) -> Destination:
    name = f"{change.meeting.section_key} meeting {change.meeting.meeting}"
    return Destination(name, change.time and str(change.time), change.room and str(change.room))


def foresee(board: Board, change: Amendment, accepted: Sequence[Amendment]) -> Foresight:
    today, is_stale = board.version.base.today, board.version.base.is_stale
    before = replace(
        today, students={}, requests={}, enrollments={}, pins=board.state.pins, cohorts={}, curricula={}
    )
    places = dict(board.state.placements)
    for each in accepted:
        before, places = _amended(before, places, each)
    conflicts, effects = list[str](), list[str]()
    if change.kind == "place":
        with board.asking() as version, version.base.naming():
            wanted = [destination(board, change)]
            moves = read_destinations(board.instance, version.opened.schedule, wanted, may_stay=False)
            evaluation = version.opened.evaluate(moves)
        after = before
        moved = places | {key: move.after for move in evaluation.moves for key in move.meetings}
        # What the class breaks by itself is told below, if the data is newer than the version.
        conflicts += (
            each.reason if change.meeting in each.meetings else each.detail
            for each in evaluation.conflicts
            if each.others or each.kind == "pattern" or not is_stale or change.meeting not in each.meetings
        )
        effects += _companions(change, places, moved, evaluation.conflicts)
        # The policies are told in full.
        effects += [each for each in effects_of(evaluation) if "policy" not in each]
    else:
        after, moved = _amended(before, places, change)
    keys = [key for key in after.meetings if key[:2] == change.subject[:2]]
    old, new = (_Neighbourhood(board, term, at, keys) for term, at in ((before, places), (after, moved)))
    known = {each.reason for each in old.conflicts()}
    amended = {each.subject.section_key for each in accepted}
    for conflict in new.conflicts():
        # The trial of a move has told all but what is newer than its version.
        is_told = change.kind == "place" and (
            amended.isdisjoint(key.section_key for key in (*conflict.meetings, *conflict.others))
            and (conflict.others or not is_stale)
        )
        if conflict.reason not in known and not is_told:
            conflicts.append(conflict.reason)
    if change.kind in ("professor", "section"):
        effects += (each for each in new.wishes() if each not in set(old.wishes()))
    effects += _remarks(board, today, change)
    policies = _broken_policies((before, places), (after, moved))
    return Foresight(list(dict.fromkeys(conflicts)), policies, list(dict.fromkeys(effects)))


class _Neighbourhood:
    """Some meetings, with all that could be in their way. It is small, so it is quick to build anew."""

    def __init__(self, board: Board, term: Term, places: Places, keys: Sequence[MeetingKey]) -> None:
        self._keys = keys = [key for key in keys if key in term.meetings]
        own, sections = [term.meetings[key] for key in keys], {key.section_key for key in keys}
        labels = {meeting.cross_list for meeting in own} - {""}
        professors = {code for meeting in own for code in meeting.professors}
        buildings = {room.building for key in keys if key in places and (room := places[key].room)}
        ruled = {key for rule in term.rules if not sections.isdisjoint(rule.classes) for key in rule.classes}
        courses = {key.course for key in keys}
        near = {
            key: meeting
            for key, meeting in term.meetings.items()
            if key.course in courses
            or key[:2] in ruled
            or meeting.cross_list in labels
            or not professors.isdisjoint(meeting.professors)
            or (key in places and (room := places[key].room) and room.building in buildings)
        }
        near_courses = {key.course for key in near}
        small = replace(
            term,
            meetings=near,
            sections={key: each for key, each in term.sections.items() if key.course in near_courses},
        )
        # A clash that the amendment makes must not pass for one that the source means.
        settings = with_options(board.instance.settings, {"exempt_existing_clashes": False})
        self._instance = Instance(small, settings, fixed_uses=board.instance.fixed_uses)
        self._timetable = Timetable(self._instance, Schedule({k: places[k] for k in near if k in places}))

    def conflicts(self) -> Iterator[Conflict]:
        for event, place in self._placed():
            # Which times are in common use can't be told from a few classes.
            yield from (each for each in self._timetable.conflicts(event, place) if each.kind != "pattern")

    def wishes(self) -> Iterator[str]:
        term = self._instance.term
        for event, place in self._placed():
            for wish in self._instance.domains.preferences(event):
                if wish.kind == "professor" and not wish.is_hard and wish.broken_at(place.time, event.span):
                    yield f"goes against a wish of {term.professors[wish.who].name or wish.who}"
            for code in set(event.professors) & self._instance.overloads.keys():
                who = term.professors[code]
                most = counted(who.max_classes or 0, "class", "classes")
                yield f"{who.name or code} would have more than {most}"

    def _placed(self) -> Iterator[tuple[Event, Placement]]:
        events, places = self._instance.event_of, self._timetable.placements
        for event in dict.fromkeys(events[key] for key in self._keys if key in events):
            if event.index in places:
                yield event, places[event.index]


def _amended(term: Term, places: Places, change: Amendment) -> tuple[Term, Places]:
    """The term and its places as they would be if the source showed a change of its data."""
    model, section = term.meetings.get(change.meeting), change.meeting.section_key
    if model is None or change.kind == "place":
        return term, places
    sections, meetings = dict(term.sections), dict(term.meetings)
    own = [key for key in meetings if key[:2] == section]
    if change.kind == "professor":
        meetings |= {key: replace(meetings[key], professors=change.professors) for key in own}
    elif change.kind == "size":
        sections[section] = replace(sections[section], limit=change.limit)
    elif change.kind == "cancel":
        meetings = {key: meeting for key, meeting in meetings.items() if key not in own}
    else:
        like = sections[section]
        sections[change.subject.section_key] = Section(
            like.component, like.parent, like.configuration, change.limit
        )
        meetings[change.subject] = replace(
            model, professors=change.professors, cross_list="", time=change.time, room=change.room, pin=""
        )
        places = places | ({change.subject: Placement(change.time, change.room)} if change.time else {})
    professors = {code: Professor(code) for code in change.professors} | term.professors
    return replace(term, sections=sections, meetings=meetings, professors=professors), places


def _broken_policies(*states: tuple[Term, Places]) -> list[str]:
    """The policies that the second state is further over than the first."""
    excesses = []
    for term, places in states:
        events = find_events(term) if term.policies else []
        times = {e.index: places[key].time for e in events for key in e.meetings if key in places}
        counts = ((quota, count_inside(quota, times)) for quota in find_quotas(term, events))
        excesses.append({q[:2]: (n - q.limit, standing(q, n)) for q, n in counts if n > q.limit})
    before, after = excesses
    return [text for key, (excess, text) in after.items() if excess > before.get(key, (0, ""))[0]]


def _companions(
    change: Amendment, places: Places, moved: Places, conflicts: Sequence[Conflict]
) -> Iterator[str]:
    now, then = places.get(change.meeting), moved.get(change.meeting)
    if then and then.room and not change.room:
        is_taken = any(each.kind.startswith("room_") for each in conflicts)
        verb = "keeps" if now and now.room == then.room else "would be in"
        yield "no room that suits it is free then" if is_taken else f"{verb} {then.room}"
    for key in sorted(key for key in moved if key != change.meeting and moved[key] != places.get(key)):
        yield f"{key} moves with it"


def _remarks(board: Board, term: Term, change: Amendment) -> Iterator[str]:
    section = change.meeting.section_key
    for name in (name for name in change.professors if name not in term.professors):
        names = (each.name for each in term.professors.values())
        yield f"{name} is not yet a professor of this term.{did_you_mean(name, names)}".removesuffix(".")
    if change.kind in ("size", "cancel"):
        with board.asking() as version:
            seats = version.opened.schedule.enrollments.items()
            seated = sum(
                section.section in codes for request, codes in seats if request.course == section.course
            )
        seated = max(seated, term.sections[section].enrolled or 0)
        if lost := max(0, seated - (change.limit or 0)):
            yield f"{counted(lost, 'student')} would lose a seat in it"
    for key, child in term.sections.items() if change.kind == "cancel" else ():
        if key.course == section.course and child.parent == section.section:
            yield f"{key} is taken with it, and would need another"
    if change.kind == "section" and change.time and not change.room:
        yield "it has no room yet"
