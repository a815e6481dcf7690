"""The kernel's entry points. Each takes a Handle's address, and keeps the links true while events move."""

from ttdb.engine.classes.kernel import construction
from ttdb.engine.classes.kernel.assignment import assign_if_within
from ttdb.engine.classes.kernel.discount import discount_links, restore_links
from ttdb.engine.classes.kernel.joint import move_jointly
from ttdb.engine.classes.kernel.links import relink
from ttdb.engine.classes.kernel.moves import move_event
from ttdb.engine.classes.kernel.sectioning import drop_clashes, move_students
from ttdb.engine.classes.problem import FORBIDDEN, NO_BOUND, NOTHING
from ttdb.engine.classes.state import state_at
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.jit import entry
from ttdb.engine.runtime.rng import bernoulli, random_index, randrange

_MAX_PENALTY = 1 << 40


@entry
def load(address: int, with_times: bool) -> None:
    """Takes whatever is legal of the schedule in the `given_` arrays."""
    s = state_at(address)
    construction.keep_sections(s, s.given_section_values)
    relink(s)
    construction.keep_places(s, s.given_time_value, s.given_room_value)
    if with_times:
        construction.keep_times(s, s.given_time_value)


@entry
def fill_sections(address: int) -> None:
    s = state_at(address)
    construction.fill_sections(s)
    relink(s)


@entry
def place_randomly(address: int) -> None:
    s = state_at(address)
    for index in range(s.placeable_count):
        event = s.placeable[index]
        for _ in range(PARAMS.random_tries):
            time_value = random_index(s, s.time_value_offsets, event)
            if assign_if_within(s, event, time_value, random_index(s, s.room_value_offsets, event), NO_BOUND):
                break


@entry
def construct(address: int, first: int, last: int, improving: bool) -> None:
    """Places, or else improves, this stretch of the placeable events."""
    s = state_at(address)
    for index in range(first, last):
        event = s.placeable[index]
        s.moves += 1
        if s.time_value[event] == NOTHING:
            construction.place_greedily(s, event)
        elif improving:
            construction.improve_greedily(s, event)


@entry
def move_events(
    address: int,
    moves: int,
    temperature: float,
    conflict_discount: float,
    escalate_penalties: bool,
    lectures_only: bool,
) -> None:
    """One Markov chain. With `escalate_penalties`, the penalty of an event that stays unplaced grows."""
    s = state_at(address)
    if conflict_discount:
        discount_links(s, conflict_discount)
    s.cost_origin, s.cost_sum, s.cost_square_sum, s.uphill_moves = s.cost, 0.0, 0.0, 0
    unplaced, share = 1, 0
    recount_every = max(PARAMS.recount_moves, s.placeable_count // 16)
    for move in range(moves):
        if unplaced and move % recount_every == 0:
            unplaced = 0
            for index in range(s.placeable_count):
                event = s.placeable[index]
                if s.time_value[event] == NOTHING:
                    s.unplaced[unplaced] = event
                    unplaced += 1
                    if escalate_penalties:
                        step = s.unplaced_cost[event] // PARAMS.escalation_steps
                        s.unassigned_penalty[event] = min(s.unassigned_penalty[event] + step, _MAX_PENALTY)
            share = min(PARAMS.max_insert_percent, unplaced * PARAMS.insert_percent)
        if unplaced and bernoulli(s, share if escalate_penalties else PARAMS.late_insert_percent):
            event = s.unplaced[randrange(s, unplaced)]
        else:
            event = s.drawn[randrange(s, s.drawn_count)]
        if s.event_is_lecture[event] or not lectures_only:
            before = s.cost
            move_event(s, event, temperature)
            s.uphill_moves += s.cost - before > temperature / 2
        s.cost_sum += s.cost - s.cost_origin
        s.cost_square_sum += float(s.cost - s.cost_origin) ** 2
    if conflict_discount:
        restore_links(s)
    s.moves += moves


@entry
def resection_students(address: int, moves: int, temperature: float, explore_percent: int) -> None:
    s = state_at(address)
    move_students(s, moves, temperature, explore_percent)
    if not s.clash_surcharge:
        relink(s)


@entry
def move_events_with_students(address: int, moves: int, temperature: float) -> None:
    s = state_at(address)
    discount_links(s, PARAMS.joint_discount)
    move_jointly(s, moves, temperature)
    relink(s)


@entry
def resolve_clashes(address: int) -> None:
    """Drops what students cannot attend. After it they may be moved, but events may not."""
    s = state_at(address)
    for student in range(s.student_count):
        drop_clashes(s, student)
    s.clash_surcharge = FORBIDDEN
    construction.fill_sections(s)
