"""One worker's schedule in the making, and the space that the kernel works in."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ttdb.engine.problem import HOURS, NOTHING, WEEKDAYS, Bytes, Costs, Ints, Problem

# The most events, or requests, that one move may take up.
MOST_LIFTED = 64


class Solution(NamedTuple):
    """All that tells one schedule of a Problem from another."""

    option: Ints
    choice: Ints
    picks: Ints


@dataclass
class State(Problem):
    random: int
    # As the scorer counts it, but without the price of unplaced events.
    cost: int
    moves: int

    # Where each event is. The last three follow from the first two.
    option: Ints
    choice: Ints
    time: Ints
    room: Ints
    building: Ints
    occupant: Ints
    occupant_count: Ints
    # Room by word: the times at which it is taken, as of so many changes to the room.
    taken_bits: Costs
    taken_as_of: Costs
    room_changes: Costs
    period_load: Ints
    group_cost: Costs
    # What the search pays for leaving an event unplaced. It grows while the event stays so.
    urgency: Costs

    # Each request's sections and the events that they hold.
    picks: Ints
    seat_event: Ints
    head_count: Ints
    # What a clash costs on top of its price: FORBIDDEN once the clashes have been dropped.
    clash_surcharge: int
    next_student: int

    # The students' part of the cost, as the events see it. `relink` brings these up to date.
    option_cost: Costs
    link_from: Ints
    link_other: Ints
    link_cost: Costs
    link_students: Ints
    link_walks: Bytes
    # What `ease_links` has taken off `link_cost` for the present chain.
    link_relief: Costs

    # The events that the present move has lifted, with what it takes to put them back.
    lifted_count: int
    lifted_event: Ints
    lifted_option: Ints
    lifted_choice: Ints
    lifted_saving: Costs
    # The same for requests.
    dropped_count: int
    dropped_request: Ints
    dropped_picks: Ints
    dropped_saving: Costs
    deepest: int

    # What the last search for a place, or for sections, found.
    found_option: int
    found_choice: int
    found_own_cost: int
    found_picks: Ints

    # The cost over the present chain of moves, measured from `cost_origin`.
    cost_origin: int
    cost_sum: float
    cost_square_sum: float
    # How many of its moves raised the cost.
    rises: int
    swap_bias: int

    # A schedule for the kernel to adopt.
    given_option: Ints
    given_choice: Ints
    given_picks: Ints

    # Working space
    eased_share: Ints
    near_count: int
    near_link: Ints
    day_set_students: Costs
    blocker_count: int
    blocker: Ints
    blocker_time: Ints
    cluster: Ints
    waiting: Ints
    day_spans: Ints
    attendee_from: Ints
    attendee: Ints
    partner: Ints
    shared_cost: Costs
    shared_students: Ints
    section_cost: Costs
    trial_picks: Ints
    trial_step: Ints
    trial_seat: Ints
    trial_cost: Costs
    least_to_come: Costs


def new_state(problem: Problem, seed: int) -> State:
    """Nothing is placed, and no request is met."""
    events, sections, rooms = problem.event_count + 1, len(problem.section_limit), len(problem.room_building)
    deepest = int(np.diff(problem.component_from).max(initial=0))
    seats_by_student = np.diff(problem.seat_from[problem.request_from]).astype(np.int64)
    # Pages of this that are never written cost no memory.
    links = len(problem.fixed_link_other) + min(events**2, int((seats_by_student**2).sum()))
    most_links = int(np.diff(problem.fixed_link_from).max(initial=0)) + events

    def ints(size: int, value: int = 0) -> Ints:
        return np.full(size, value, np.int32) if value else np.zeros(size, np.int32)

    def costs(size: int) -> Costs:
        return np.zeros(size, np.int64)

    return State(
        **vars(problem),
        random=seed,
        cost=problem.constant_cost + int(problem.request_stake.sum()),
        moves=0,
        option=ints(events, NOTHING),
        choice=ints(events, NOTHING),
        time=ints(events),
        room=ints(events),
        building=ints(events),
        occupant=ints(problem.occupant_from[-1]),
        occupant_count=ints(rooms),
        taken_bits=costs(rooms * problem.word_count),
        taken_as_of=costs(rooms * problem.word_count),
        room_changes=costs(rooms),
        period_load=ints(WEEKDAYS * HOURS),
        group_cost=costs(len(problem.group_kind)),
        urgency=problem.unplaced_cost.copy(),
        picks=ints(len(problem.anchor_pick)),
        seat_event=ints(len(problem.seat_request), problem.event_count),
        head_count=ints(sections),
        clash_surcharge=0,
        next_student=0,
        option_cost=problem.option_base_cost.copy(),
        link_from=ints(events),
        link_other=ints(links),
        link_cost=costs(links),
        link_students=ints(links),
        link_walks=np.zeros(links, np.uint8),
        link_relief=costs(links),
        lifted_count=0,
        lifted_event=ints(MOST_LIFTED),
        lifted_option=ints(MOST_LIFTED),
        lifted_choice=ints(MOST_LIFTED),
        lifted_saving=costs(MOST_LIFTED),
        dropped_count=0,
        dropped_request=ints(MOST_LIFTED),
        dropped_picks=ints(MOST_LIFTED * deepest),
        dropped_saving=costs(MOST_LIFTED),
        deepest=deepest,
        found_option=NOTHING,
        found_choice=NOTHING,
        found_own_cost=0,
        found_picks=ints(deepest),
        cost_origin=0,
        cost_sum=0.0,
        cost_square_sum=0.0,
        rises=0,
        swap_bias=0,
        given_option=ints(problem.event_count),
        given_choice=ints(problem.event_count),
        given_picks=ints(len(problem.anchor_pick)),
        eased_share=ints(events),
        near_count=0,
        near_link=ints(most_links + 1),
        day_set_students=costs(problem.day_set_count),
        blocker_count=0,
        blocker=ints(MOST_LIFTED),
        blocker_time=ints(MOST_LIFTED),
        cluster=ints(MOST_LIFTED),
        waiting=ints(events),
        day_spans=ints(events),
        attendee_from=ints(events + 2),
        attendee=ints(len(problem.seat_request)),
        partner=ints(events),
        shared_cost=costs(events),
        shared_students=ints(events),
        section_cost=costs(sections),
        trial_picks=ints(deepest),
        trial_step=ints(deepest),
        trial_seat=ints(deepest + 1),
        trial_cost=costs(deepest + 1),
        least_to_come=costs(deepest + 1),
    )
