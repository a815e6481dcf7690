"""The times and rooms that one event may take, whatever the others do, and what each costs."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ttdb.model.conflicts import Conflict
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey, SectionKey
from ttdb.model.schedule import Placement, Schedule, Template
from ttdb.model.term import NO_PIN, Pin, Term
from ttdb.model.times import Span, Time, date_list
from ttdb.problem import rooms as tests
from ttdb.problem.closures import ClosureEffect, Closures
from ttdb.problem.demand import Demand
from ttdb.problem.distances import Distances
from ttdb.problem.events import Event
from ttdb.problem.habits import BuildingPoints, Habits, RoomTaste
from ttdb.problem.initial import InitialPlacement, initial_placements
from ttdb.problem.preferences import Preferences, PreferenceSet
from ttdb.problem.rooms import RoomOffer, RoomRequirement, RoomSets, split_seats
from ttdb.problem.unavailability import Unavailability
from ttdb.problem.usual_times import common_times, shift, weekly_minutes
from ttdb.settings import SolverSettings

# A term of the cost, and how much of it.
Charge = tuple[str, int]


class TimeBasis(NamedTuple):
    """All about an event that bears on what a time costs it. Many events have the same."""

    preferences: tuple[PreferenceSet, ...]
    span: Span
    # Each time that it starts from, with the name of the cost of leaving it.
    starts: tuple[tuple[Time, str], ...]
    loaded: Time | None


class Domains:
    def __init__(
        self,
        term: Term,
        settings: SolverSettings,
        template: Template | None,
        previous: Schedule | None,
        preferences: Preferences,
        distances: Distances,
        demand: Demand,
        unavailability: Unavailability,
        closures: Closures,
    ) -> None:
        self._term, self._template, self._settings = term, template, settings
        self._preferences, self._distances, self._demand = preferences, distances, demand
        self._unavailability, self._closures = unavailability, closures
        self._weights = weights = settings.weights
        self.time_penalty = term.competition.time if term.competition else weights.time_penalty
        self.room_penalty = term.competition.room if term.competition else weights.room_penalty
        self.closure_charge: Charge = "class_preference", weights.class_preference
        starts = (
            _without_places(term, keeping_times=settings.solve.rooms_only) if settings.solve.fresh else term
        )
        self._places = initial_placements(starts, template, previous, settings.solve.planning)
        self._patterns: dict[tuple[str, int], dict[Time, int]] = {}
        self._like: dict[Time, dict[Time, int]] = {}
        self.room_sets = RoomSets(term.rooms)
        self._owners = frozenset(room.department for room in term.rooms.values())
        self._requirements: dict[int, tuple[RoomRequirement, ...]] = {}
        self._preferences_of: dict[int, list[PreferenceSet]] = {}
        self._offered: dict[int, dict[Time, int]] = {}
        self._time_bases: dict[int, TimeBasis] = {}
        self._sizes: dict[int, int] = {}
        self._loaded: dict[int, Pin] = {}
        self._building_points: dict[int, BuildingPoints] = {}
        # See `Instance.holding`. An event that is held at None must stay unplaced.
        self.held: dict[int, Placement | None] = {}

    @cached_property
    def habits(self) -> Habits:
        return Habits(self._term, self._template)

    def loaded(self, event: Event) -> Pin:
        """The time and the room that the source gives the event, unless the solve is to disregard them."""
        if event.index not in self._loaded:
            solve, meetings = self._settings.solve, self._term.meetings
            time = next(filter(None, (meetings[key].time for key in (*event.seated, *event.meetings))), None)
            room = next((r for key in event.seated if (r := meetings[key].room) in self._term.rooms), None)
            is_ignored = self._term.competition or solve.fresh or solve.start == "random"
            self._loaded[event.index] = NO_PIN if is_ignored else Pin(time, room)
        return self._loaded[event.index]

    def initial(self, event: Event) -> list[InitialPlacement]:
        if self._settings.solve.start == "random":
            return []
        return [self._places[key] for key in event.meetings if key in self._places]

    def perturbation_penalty(self, name: str) -> int:
        return 0 if self._term.competition else int(getattr(self._weights, name))

    def pins(self, event: Event) -> list[Pin]:
        found = []
        for key in event.meetings:
            meeting, made = self._term.meetings[key], self._term.pins.get(key, NO_PIN)
            time = made.time or (meeting.time if meeting.pin in ("time", "both") else None)
            room = made.room or (meeting.room if meeting.pin in ("room", "both") else None)
            if time or room:
                found.append(Pin(time, room))
        return found

    def forget_pins(self, event: Event) -> None:
        """Drops what was worked out from the event's pins, once they have been changed in the term."""
        self._requirements.pop(event.index, None)
        self._offered.pop(event.index, None)

    def preferences(self, event: Event) -> list[PreferenceSet]:
        if event.index not in self._preferences_of:
            of = self._preferences.of
            owners = {owner for department in event.departments for owner in self._term.lineage(department)}
            preferences = [
                *(each for professor in event.professors for each in of("professor", professor)),
                *(each for code in sorted({k.course for k in event.meetings}) for each in of("course", code)),
                *(each for key in event.meetings for each in of("class", str(key.section_key))),
                *(each for department in sorted(owners) for each in of("department", department)),
                *of("everyone"),
            ]
            self._preferences_of[event.index] = [each.during(event.span) for each in preferences]
        return self._preferences_of[event.index]

    def preference_charge(self, preference: PreferenceSet, about_time: bool) -> Charge:
        if preference.kind == "professor":
            return "professor_preference", self._weights.professor_preference
        if preference.kind == "everyone" and about_time:
            return "breaks", self._weights.breaks
        return "class_preference", self._weights.class_preference

    # Times

    def offered_times(self, event: Event) -> dict[Time, int]:
        """What its pins or patterns allow, each with its penalty. Preferences may still forbid some."""
        if event.index not in self._offered:
            own = self._own_times(event)
            starts = [each.time for each in self.initial(event) if each.time and each.time not in own]
            kept = [time for time in starts if time in self.spare_times(event)]
            self._offered[event.index] = own | dict.fromkeys(kept, 0) if kept else own
        return self._offered[event.index]

    def spare_times(self, event: Event) -> list[Time]:
        """Times of other patterns with the same weekly minutes, which a person may give it but no search.

        A meeting that states its pattern has them only when all its own times are ruled out.
        """
        own = self._own_times(event)
        is_fixed = self._settings.solve.rooms_only or any(pin.time for pin in self.pins(event))
        is_stated = any(self._term.meetings[key].pattern for key in event.meetings)
        if self._term.competition or is_fixed or not own or (is_stated and self.allowed(event, own)):
            return []
        usual = next(iter(own))
        others = self._times_by_minutes.get(weekly_minutes(usual), ())
        return list(dict.fromkeys(t._replace(weeks=usual.weeks) for t in others if t.shape != usual.shape))

    def _own_times(self, event: Event) -> dict[Time, int]:
        own = [times for key in event.meetings if (times := self._meeting_times(key)) is not None]
        fixed = {pin.time for pin in self.pins(event) if pin.time}
        if not fixed and self._settings.solve.rooms_only:
            fixed = set(self._present_times(event, own)[:1])
        if len(fixed) > 1:
            return {}
        if not fixed and len(own) == 1:
            return own[0]
        shared = fixed or [time for time in own[0] if all(time in times for times in own)]
        return {time: max((times.get(time, 0) for times in own), default=0) for time in shared}

    def legal_times(self, event: Event) -> dict[Time, int]:
        if event.index in self.held:
            place = self.held[event.index]
            return {place.time: 0} if place else {}
        return self.allowed(event, self.offered_times(event))

    def allowed(self, event: Event, offered: dict[Time, int]) -> dict[Time, int]:
        """Those of the times that neither a preference nor a professor's other duties rule out."""
        if lost := [time for time in offered if self._never_meets(event, time)]:
            offered = {time: cost for time, cost in offered.items() if time not in lost}
        if self._unavailability.has_professor_of(event):
            taken = self._unavailability.professor_conflicts
            offered = {time: cost for time, cost in offered.items() if not any(taken(event, time))}
        hard = [each for each in self.preferences(event) if each.is_hard and each.windows]
        if not hard:
            return offered
        return {t: cost for t, cost in offered.items() if not any(h.broken_at(t, event.span) for h in hard)}

    def time_conflicts(self, event: Event, time: Time) -> list[Conflict]:
        found = [
            event.conflict("preference", f"{preference} rules out {time}")
            for preference in self.preferences(event)
            if preference.is_hard and preference.broken_at(time, event.span)
        ]
        found += self._unavailability.professor_conflicts(event, time)
        if self._never_meets(event, time):
            found.append(event.conflict("no_date", f"at {time} it would have no date, and never meet"))
        if time not in self.offered_times(event) and time not in self.spare_times(event):
            pinned = sorted({str(pin.time) for pin in self.pins(event) if pin.time})
            if pinned:
                found.append(event.conflict("pin", f"it is pinned to {' and to '.join(pinned)}"))
            else:
                found.append(event.conflict("pattern", f"{time} is not one of its times"))
        return found

    def _never_meets(self, event: Event, time: Time) -> bool:
        """Whether the time escapes every clash by having no date. One that was loaded is left to check."""
        dates = self._preferences.calendar.dates
        if dates(time, event.span) or self._term.competition:
            return False
        is_given = any(self._term.meetings[key].time == time for key in event.meetings)
        return not is_given and any(dates(other, event.span) for other in self._own_times(event))

    def time_basis(self, event: Event) -> TimeBasis:
        if event.index not in self._time_bases:
            soft = tuple(each for each in self.preferences(event) if each.windows and not each.is_hard)
            starts = tuple((each.time, each.time_cost_name) for each in self.initial(event) if each.time)
            self._time_bases[event.index] = TimeBasis(soft, event.span, starts, self.loaded(event).time)
        return self._time_bases[event.index]

    def time_charges(self, event: Event, time: Time, penalty: int) -> list[Charge]:
        preferences, span, starts, loaded = self.time_basis(event)
        charges = [("time_penalty", penalty * self.time_penalty)]
        for preference in preferences:
            if preference.broken_at(time, span):
                charges.append(self.preference_charge(preference, about_time=True))
        for start, name in starts:
            if start != time:
                charges.append((name, self.perturbation_penalty(name)))
        if loaded and loaded != time:
            charges.append(("time_shift", shift(loaded, time) * self._weights.time_shift))
        return charges

    def _present_times(self, event: Event, own: list[dict[Time, int]]) -> list[Time]:
        """A time that only the template gives counts if this year's pattern still allows it."""
        return [
            initial.time
            for key in event.meetings
            if (initial := self._places.get(key))
            and initial.time
            and (self._term.meetings[key].time or all(initial.time in times for times in own))
        ]

    def _meeting_times(self, key: MeetingKey) -> dict[Time, int] | None:
        meeting = self._term.meetings[key]
        if meeting.pattern:
            choice = meeting.pattern, self._term.kept_weeks(meeting)
            if choice not in self._patterns:
                self._patterns[choice] = dict(sorted(self._term.pattern_times(*choice).items()))
            return self._patterns[choice]
        if (time := meeting.time) and time not in self._like:
            common = self._common_times.get(time.shape, ())
            self._like[time] = dict.fromkeys([time, *(Time(*each[:3], time.weeks) for each in common)], 0)
        return self._like[time] if time else None

    @cached_property
    def _common_times(self) -> dict[tuple[int, int], list[Time]]:
        return common_times(self._term, self._template)

    @cached_property
    def _times_by_minutes(self) -> dict[int, list[Time]]:
        patterns = {meeting.pattern for meeting in self._term.meetings.values()} - {""}
        used = {time for name in patterns for time in self._term.pattern_times(name, 0)}
        return grouped(
            (weekly_minutes(time), time) for time in sorted(used.union(*self._common_times.values()))
        )

    # Rooms

    def size(self, event: Event) -> int:
        if event.index not in self._sizes:
            self._sizes[event.index] = self._seats_needed(event)
        return self._sizes[event.index]

    def _seats_needed(self, event: Event) -> int:
        sections = [key.section_key for key in event.seated]
        sizes = {key: max(self._term.sections[key].size, self._demand.seats[key]) for key in sections}
        if self._settings.solve.room_must_hold == "enrollment":
            counts = {key: count for key in sizes if (count := self._head_count(key)) is not None}
            sizes |= {key: min(sizes[key], count) for key, count in counts.items()}
        size = self._demand.seats_needed(sizes)
        if event.meetings[0] in self._split:
            # A class that is in several rooms at once needs of each only its part.
            own, whole = self._split[event.meetings[0]]
            return min(size, max(own, -(-size * own // whole)))
        return size

    @cached_property
    def _split(self) -> dict[MeetingKey, tuple[int, int]]:
        return split_seats(self._term, self._template)

    def _head_count(self, key: SectionKey) -> int | None:
        """Who is in the section, and who may yet be seated there. None if nothing says."""
        enrolled, demand = self._term.sections[key].enrolled, self._demand
        if enrolled is None and not demand.wanted[key.course]:
            return None
        return max(enrolled or 0, min(demand.seats[key], demand.taken[key] + self._waiting[key.course]))

    @cached_property
    def _waiting(self) -> Counter[str]:
        return self._demand.wanted - Counter(request.course for request in self._term.enrollments)

    def listed_rooms(self, event: Event) -> dict[RoomKey, int] | None:
        """The rooms that its data lists, each with its penalty; None if any suitable room will do."""
        lists = [dict(rooms) for key in event.seated if (rooms := self._term.meetings[key].room_options)]
        if not lists:
            return None
        return {
            room: max(own[room] for own in lists) for room in lists[0] if all(room in own for own in lists)
        }

    def present_rooms(self, event: Event) -> set[RoomKey]:
        """The rooms that it is already in, which suit it as far as their size or type is unknown."""
        rooms = [self._term.meetings[key].room for key in event.meetings]
        rooms += [self._places[key].room for key in event.meetings if key in self._places]
        rooms += [pin.room for pin in self.pins(event)]
        return {room for room in rooms if room in self._term.rooms and room}

    def room_requirements(self, event: Event) -> tuple[RoomRequirement, ...]:
        if event.index not in self._requirements:
            self._requirements[event.index] = tuple(dict.fromkeys(self._find_requirements(event)))
        return self._requirements[event.index]

    def _find_requirements(self, event: Event) -> Iterator[RoomRequirement]:
        yield from (RoomRequirement("pin", tests.pinned, pin.room) for pin in self.pins(event) if pin.room)
        for preference in self.preferences(event):
            if preference.is_hard and preference.places:
                yield RoomRequirement("preference", tests.preferred, preference)
        if (listed := self.listed_rooms(event)) is not None:
            yield RoomRequirement("room_list", tests.listed, frozenset(listed))
            return
        yield RoomRequirement("room_size", tests.large_enough, self.size(event))
        meetings = [self._term.meetings[key] for key in event.seated]
        # For a class that has no room yet, a guess at a room's type is a cost and not a rule.
        is_open = not any(meeting.room for meeting in meetings) and self.taste(event)
        for wanted in sorted({meeting.room_type for meeting in meetings if meeting.room_type}):
            yield RoomRequirement("room_type", tests.of_stated_type if is_open else tests.of_type, wanted)
        features = frozenset(feature for meeting in meetings for feature in meeting.features)
        yield RoomRequirement("room_features", tests.equipped, features)
        owners = self._owners.intersection(*map(self._term.lineage, event.departments))
        yield RoomRequirement("room_owner", tests.open_to, owners)

    def room_conflicts(self, event: Event, key: RoomKey) -> list[Conflict]:
        """The hard rules that stand against the room at any time."""
        if key not in self._term.rooms:
            return [event.conflict("room_gone", f"there is no room {key}", key)]
        room, is_there = self._term.rooms[key], key in self.present_rooms(event)
        return [
            event.conflict(kind, reason, key)
            for kind, test, wanted in self.room_requirements(event)
            if (reason := test(wanted, key, room, is_there))
        ]

    def room_offer(self, event: Event) -> RoomRequirement:
        """Which rooms ttdb may hand the event of its own accord. A person may give it others."""
        offer, loaded = RoomOffer(self.habits), self.loaded(event).room
        if loaded:
            capacity = self._term.rooms[loaded].capacity or 0
            present = sum(self._head_count(key.section_key) or 0 for key in event.seated)
            is_outgrown = present <= capacity < self.size(event) and capacity > 0
            offer = RoomOffer(self.habits, frozenset(event.departments), loaded if is_outgrown else None)
        return RoomRequirement("room_withheld", tests.on_offer, offer)

    def suitable_rooms(self, event: Event) -> int:
        """The rooms on offer that no hard rule stands against, as a set of `room_sets`."""
        offer = [self.room_offer(event)] if self.listed_rooms(event) is None else []
        present = (key for key in self.present_rooms(event) if not self.room_conflicts(event, key))
        return self.room_sets.passing([*self.room_requirements(event), *offer]) | self.room_sets.mask(present)

    def room_charges(self, event: Event, key: RoomKey) -> list[Charge]:
        charges = [("room_penalty", (self.listed_rooms(event) or {}).get(key, 0) * self.room_penalty)]
        room, weights = self._term.rooms.get(key), self._weights
        if self._term.competition or room is None:
            return charges
        minutes, seats = map(max, self._waste(event, key), self.least_waste(event))
        steps = sum(self._distances.priority_steps(code, key.building) for code in event.departments)
        charges.append(("home_distance", minutes * weights.home_distance))
        charges.append(("building_priority", steps * weights.building_priority))
        charges.append(("empty_seats", seats * weights.empty_seats))
        if key != self.loaded(event).room and (taste := self.taste(event)):
            known, elsewhere = self.building_points(event)
            charges.append(
                ("unusual_building", known.get(key.building, elsewhere) * weights.unusual_building)
            )
            charges.append(("unusual_room", self.habits.room_points(taste, key) * weights.unusual_room))
        for preference in self.preferences(event):
            if not preference.is_hard and preference.broken_in(key, room):
                charges.append(self.preference_charge(preference, about_time=False))
        for initial in self.initial(event):
            if initial.room and initial.room != key:
                charges.append((initial.room_cost_name, self.perturbation_penalty(initial.room_cost_name)))
        return charges

    def _waste(self, event: Event, key: RoomKey) -> tuple[int, int]:
        """The minutes from home, and the empty seats."""
        room = self._term.rooms[key]
        minutes = sum(self._distances.from_home(code, key.building) for code in event.departments)
        # A guess at a room's capacity is no reason to move a class out of it.
        is_guess = room.capacity_inferred and key in self.present_rooms(event)
        return minutes, 0 if is_guess else max(0, (room.capacity or 0) - self.size(event))

    def least_waste(self, event: Event) -> tuple[int, int]:
        """No room counts as nearer home or fuller than the loaded one, so that neither moves a class."""
        loaded = self.loaded(event).room
        return self._waste(event, loaded) if loaded else (0, 0)

    def taste(self, event: Event) -> RoomTaste | None:
        """What its unusual rooms go by. None if the data states where it belongs."""
        is_stated = (
            any(map(self.habits.is_stated, event.departments))
            or any(each.is_positive and each.places for each in self.preferences(event))
            or self.listed_rooms(event) is not None
        )
        return None if is_stated else self.habits.taste(event, self.loaded(event).room)

    def building_points(self, event: Event) -> BuildingPoints:
        if event.index not in self._building_points:
            self._building_points[event.index] = self.habits.building_points(event, self.loaded(event).room)
        return self._building_points[event.index]

    def room_time_preferences(self, key: RoomKey, time: Time, span: Span) -> list[PreferenceSet]:
        """The room's own preferences that the time breaks. A hard one means that the room is closed."""
        return [each for each in self._preferences.of("room", str(key)) if each.broken_at(time, span)]

    # Times and rooms together

    def closures(self, event: Event, time: Time, room: RoomKey) -> list[Conflict]:
        """What keeps the event out of the room at that time, whatever the other events do."""
        closed = [
            event.conflict("room_closed", f"{room} is closed at {time}", room)
            for preference in self.room_time_preferences(room, time, event.span)
            if preference.is_hard
        ]
        if self._closure_effect(event, time, room) == "bar":
            dates = self._closures.listed(room, time, event.span)
            reason = f"{room} is closed at {time}, on {date_list(dates)}"
            closed.append(event.conflict("room_closed", reason, room)._replace(dates=dates))
        return [*closed, *self._unavailability.room_conflicts(event, time, room)]

    def depends_on_time(self, room: RoomKey) -> bool:
        """Whether the room is barred, or costs more, at some times than at others."""
        has_hours = self._preferences.of("room", str(room)) or self._closures.of(room)
        return bool(has_hours) or self._unavailability.has_room(room)

    def _closure_effect(self, event: Event, time: Time, room: RoomKey) -> ClosureEffect:
        is_there = bool(self._closures.of(room)) and room in self.present_rooms(event)
        return self._closures.effect(room, time, event.span, is_there)

    def charges(self, event: Event, placement: Placement) -> list[Charge]:
        """What the event pays there, whatever the others do."""
        time, room = placement
        charges = self.time_charges(event, time, self.offered_times(event).get(time, 0))
        if room:
            charges += self.room_charges(event, room)
            broken = self.room_time_preferences(room, time, event.span)
            charges += [self.preference_charge(each, about_time=True) for each in broken if not each.is_hard]
            if self._closure_effect(event, time, room) == "cost":
                charges.append(self.closure_charge)
        return charges


def _without_places(term: Term, *, keeping_times: bool) -> Term:
    meetings = term.meetings.items()
    bare = {key: replace(m, time=m.time if keeping_times else None, room=None) for key, m in meetings}
    return replace(term, meetings=bare)
