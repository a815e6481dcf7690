"""The kernel's entry points. Each takes the address of a Handle, and leaves the links up to date."""

from ttdb.engine.jit import entry, state_at
from ttdb.engine.kernel import building
from ttdb.engine.kernel.chance import below
from ttdb.engine.kernel.easing import ease_links, restore_links
from ttdb.engine.kernel.links import relink
from ttdb.engine.kernel.moves import move_event
from ttdb.engine.kernel.sectioning import drop_clashes, move_students
from ttdb.engine.problem import FORBIDDEN, NOTHING

# While events wait for a place, up to this share of the moves is theirs.
_WAITING_PERCENT = 50
_WAITING_PERCENT_EACH = 10
_WAITING_PERCENT_LATER = 2
_RECOUNT_EVERY = 256
# At each recount an event that still waits gains this fraction of its first urgency.
_URGENCY_STEPS = 8
_MOST_URGENT = 1 << 40


@entry
def adopt(address: int, with_times: bool) -> None:
    """Takes whatever is legal of the schedule in the `given_` arrays."""
    s = state_at(address)
    building.keep_sections(s, s.given_picks)
    relink(s)
    building.keep_places(s, s.given_option, s.given_choice)
    if with_times:
        building.keep_times(s, s.given_option)


@entry
def fill_sections(address: int) -> None:
    s = state_at(address)
    building.fill_sections(s)
    relink(s)


@entry
def scatter(address: int) -> None:
    s = state_at(address)
    for place in range(s.placeable_count):
        building.place_at_random(s, s.placeable[place])


@entry
def apply_rules(address: int, first: int, last: int, improving: bool) -> int:
    """Places, or else improves, this stretch of the placeable events. Gives the number of changes."""
    s = state_at(address)
    changes = 0
    for place in range(first, last):
        event = s.placeable[place]
        s.moves += 1
        if s.option[event] == NOTHING:
            changes += building.place_by_rules(s, event)
        elif improving:
            changes += building.improve_by_rules(s, event)
    return changes


@entry
def move_events(
    address: int, moves: int, temperature: float, easing: float, insisting: bool, lectures_only: bool
) -> None:
    """One Markov chain. If `insisting`, events that stay unplaced grow more urgent."""
    s = state_at(address)
    if easing:
        ease_links(s, easing)
    s.cost_origin, s.cost_sum, s.cost_square_sum, s.rises = s.cost, 0.0, 0.0, 0
    waiting = 1
    recount_every = max(_RECOUNT_EVERY, s.placeable_count // 16)
    for move in range(moves):
        if waiting and move % recount_every == 0:
            waiting = 0
            for place in range(s.placeable_count):
                event = s.placeable[place]
                if s.option[event] == NOTHING:
                    s.waiting[waiting] = event
                    waiting += 1
                    if insisting:
                        s.urgency[event] = min(
                            s.urgency[event] + s.unplaced_cost[event] // _URGENCY_STEPS, _MOST_URGENT
                        )
        share = (
            min(_WAITING_PERCENT, waiting * _WAITING_PERCENT_EACH) if insisting else _WAITING_PERCENT_LATER
        )
        if waiting and below(s, 100) < share:
            event = s.waiting[below(s, waiting)]
        else:
            event = s.placeable[below(s, s.placeable_count)]
        if s.event_is_lecture[event] or not lectures_only:
            before = s.cost
            move_event(s, event, temperature)
            s.rises += s.cost - before > temperature / 2
        s.cost_sum += s.cost - s.cost_origin
        s.cost_square_sum += float(s.cost - s.cost_origin) ** 2
    if easing:
        restore_links(s)
    s.moves += moves


@entry
def resection_students(address: int, moves: int, temperature: float, wandering: int) -> None:
    s = state_at(address)
    move_students(s, moves, temperature, wandering)
    relink(s)


@entry
def settle_students(address: int) -> None:
    """Drops what students cannot attend. After it they may be moved, but events may not."""
    s = state_at(address)
    for student in range(s.student_count):
        drop_clashes(s, student)
    s.clash_surcharge = FORBIDDEN
    building.fill_sections(s)
    relink(s)
