"""One worker's schedule in the making, and the space that the kernel works in."""
# ruff: noqa: RUF009  (`_per` gives a dataclass field)

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np

from ttdb.engine.classes.problem import HOURS, NOTHING, WEEKDAYS, Problem
from ttdb.engine.runtime.arrays import Bytes, Costs, Ints
from ttdb.engine.runtime.jit import ELEMENTS, KernelState, register_state

# The most events, or requests, that one move may unassign.
UNDO_CAPACITY = 64
# The most changes of sections that one joint move may make.
JOURNAL_CAPACITY = 1024


class Solution(NamedTuple):
    """All that tells one schedule of a Problem from another."""

    time_value: Ints
    room_value: Ints
    section_values: Ints


def initial_solution(problem: Problem) -> Solution:
    return Solution(problem.initial_time_value, problem.initial_room_value, problem.initial_section_values)


def _per(item: str, fill: int = 0) -> Any:
    """An array with an element for each such item, which `new_state` allocates."""
    return field(metadata={"per": item, "fill": fill})


@dataclass(kw_only=True)
class State(Problem, KernelState):
    # As the scorer counts it, but without the cost of unplaced events.
    cost: int
    moves: int = 0

    # Where each event is. The last three follow from the first two.
    time_value: Ints = _per("event", NOTHING)
    room_value: Ints = _per("event", NOTHING)
    time: Ints = _per("event")
    room: Ints = _per("event")
    building: Ints = _per("event")
    occupant: Ints = _per("occupant")
    occupant_count: Ints = _per("room")
    # Room by word: the times at which it is taken, as of so many changes to the room.
    taken_bits: Costs = _per("room_word")
    taken_as_of: Costs = _per("room_word")
    room_changes: Costs = _per("room")
    period_load: Ints = _per("period")
    group_cost: Costs = _per("group")
    # By how much a group passes its daily limit: in all, and on each of its sample dates.
    group_excess: Costs = _per("group")
    sample_excess: Ints = _per("sample")
    window_load: Ints = _per("group")
    # What the search pays for leaving an event unplaced. It grows while the event stays so.
    unassigned_penalty: Costs

    # Each request's sections and the events that they hold.
    section_values: Ints = _per("variable")
    seat_event: Ints
    head_count: Ints = _per("section")
    pool_count: Ints = _per("pool")
    # What a clash costs on top of its weight: FORBIDDEN once the clashes have been dropped.
    clash_surcharge: int = 0
    next_student: int = 0

    # The students' part of the cost, as the events see it. `relink` brings these up to date.
    time_value_cost: Costs
    link_offsets: Ints = _per("event")
    link_other: Ints = _per("link")
    link_cost: Costs = _per("link")
    link_students: Ints = _per("link")
    link_walks: Bytes = _per("link")
    # What `discount_links` has taken off `link_cost` for the present chain.
    link_discount: Costs = _per("link")

    # The undo log: the events that the present move has unassigned, with what it takes to put them back.
    undo_count: int = 0
    undo_event: Ints = _per("undo")
    undo_time_value: Ints = _per("undo")
    undo_room_value: Ints = _per("undo")
    undo_saving: Costs = _per("undo")
    # The same for requests.
    dropped_count: int = 0
    dropped_request: Ints = _per("undo")
    dropped_sections: Ints = _per("undo_depth")
    dropped_saving: Costs = _per("undo")
    max_depth: int

    # What the last search for a place, or for sections, found.
    found_time_value: int = NOTHING
    found_room_value: int = NOTHING
    found_cost: int = 0
    found_sections: Ints = _per("depth")

    # The cost over the present chain of moves, measured from `cost_origin`.
    cost_origin: int = 0
    cost_sum: float = 0.0
    cost_square_sum: float = 0.0
    # How many of its moves raised the cost.
    uphill_moves: int = 0
    swap_bias: int = 0

    # A schedule for the kernel to load.
    given_time_value: Ints = _per("event")
    given_room_value: Ints = _per("event")
    given_section_values: Ints = _per("variable")

    # A joint move: where its events go, the seats in them, and the sections that requests had before it.
    proposed_time_value: Ints = _per("undo")
    proposed_room_value: Ints = _per("undo")
    lifted_seat: Ints = _per("seat")
    lifted_event: Ints = _per("seat")
    lifted_hope: Costs = _per("seat")
    journal_count: int = 0
    journal_request: Ints = _per("journal")
    journal_sections: Ints = _per("journal_depth")

    # Working space
    kept_share: Ints = _per("event")
    near_count: int = 0
    near_link: Ints = _per("own_link")
    day_set_students: Costs = _per("day_set")
    blocker_count: int = 0
    blocker: Ints = _per("undo")
    blocker_time: Ints = _per("undo")
    compound: Ints = _per("undo")
    unplaced: Ints = _per("event")
    troubled: Ints = _per("request")
    day_spans: Ints = _per("event")
    attendee_offsets: Ints = _per("event_bound")
    attendee: Ints = _per("seat")
    partner: Ints = _per("event")
    shared_cost: Costs = _per("event")
    shared_students: Ints = _per("event")
    section_cost: Costs = _per("section")
    trial_sections: Ints = _per("depth")
    trial_step: Ints = _per("depth")
    trial_seat: Ints = _per("depth")
    trial_cost: Costs = _per("depth")
    lower_bound: Costs = _per("depth")


state_at = register_state(State)


def new_state(problem: Problem, seed: int) -> State:
    """A state in which nothing is placed, and no request is met."""
    events, rooms = problem.event_count + 1, len(problem.room_building)
    max_depth = int(np.diff(problem.component_offsets).max(initial=0))
    seats_by_student = np.diff(problem.student_seat_offsets).astype(np.int64)
    lengths = {
        "event": events,
        "event_bound": events + 2,
        "room": rooms,
        "room_word": rooms * problem.word_count,
        "occupant": int(problem.occupant_offsets[-1]),
        "period": WEEKDAYS * HOURS,
        "day_set": problem.day_set_count,
        "group": len(problem.group_kind),
        "section": len(problem.section_limit),
        "request": problem.request_count,
        "sample": len(problem.sample_date),
        "journal": JOURNAL_CAPACITY,
        "journal_depth": JOURNAL_CAPACITY * max_depth,
        "pool": len(problem.pool_limit),
        "variable": len(problem.initial_section_values),
        "seat": len(problem.seat_request),
        # Pages of these that are never written cost no memory.
        "link": len(problem.fixed_link_other) + min(events**2, int((seats_by_student**2).sum())),
        "own_link": int(np.diff(problem.fixed_link_offsets).max(initial=0)) + events + 1,
        "depth": max_depth + 1,
        "undo": UNDO_CAPACITY,
        "undo_depth": UNDO_CAPACITY * max_depth,
    }
    arrays: dict[str, Any] = {}
    for each in (each for each in fields(State) if each.metadata):
        length, fill, element = lengths[each.metadata["per"]], each.metadata["fill"], ELEMENTS[each.type]
        arrays[each.name] = np.full(length, fill, element) if fill else np.zeros(length, element)
    return State(
        **vars(problem),
        **arrays,
        random=seed,
        cost=problem.constant_cost + int(problem.request_stake.sum()),
        unassigned_penalty=problem.unplaced_cost.copy(),
        seat_event=np.full(lengths["seat"], problem.event_count, np.int32),
        time_value_cost=problem.time_value_base_cost.copy(),
        max_depth=max_depth,
    )
