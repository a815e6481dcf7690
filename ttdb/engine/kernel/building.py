"""The steps from which a first schedule is built."""

from ttdb.engine.jit import kernel
from ttdb.engine.kernel.chance import any_choice, any_option
from ttdb.engine.kernel.ejection import eject
from ttdb.engine.kernel.enrolling import enroll, is_met
from ttdb.engine.kernel.placing import lift, place_found, place_if_within, take_back
from ttdb.engine.kernel.pricing import find_place, survey_days, try_option
from ttdb.engine.kernel.sections import find_sections
from ttdb.engine.problem import NO_BOUND, NO_SECTION, NOTHING, Ints
from ttdb.engine.state import State

_RANDOM_TRIES = 20
# A chain of the rule-based system holds the event and at most two that make way.
_SHORT_CHAIN = 3


@kernel
def keep_places(s: State, options: Ints, choices: Ints) -> None:
    """Gives each unplaced event the time and room that these name, where both are legal and free."""
    # A rule such as MaxBreaks may admit an event only once another is there.
    progress = True
    while progress:
        progress = False
        for place in range(s.placeable_count):
            event = s.placeable[place]
            if s.option[event] == NOTHING and options[event] != NOTHING and choices[event] != NOTHING:
                progress |= place_if_within(s, event, options[event], choices[event], NO_BOUND)


@kernel
def keep_times(s: State, options: Ints) -> None:
    """Gives each unplaced event the time that `options` names, if it is legal and a room is free."""
    for place in range(s.placeable_count):
        event = s.placeable[place]
        if s.option[event] == NOTHING and options[event] != NOTHING:
            survey_days(s, event)
            if try_option(s, event, options[event], NO_BOUND) <= NO_BOUND:
                place_found(s, event)


@kernel
def keep_sections(s: State, picks: Ints) -> None:
    """Gives each unmet request the sections that `picks` names, as far as they have seats."""
    for place in range(s.request_count):
        request = s.request_order[place]
        first = s.pick_from[request]
        fits = picks[first] != NO_SECTION and not is_met(s, request)
        for pick in range(first, s.pick_from[request + 1]):
            fits = fits and s.head_count[picks[pick]] < s.section_limit[picks[pick]]
        if fits:
            enroll(s, request, picks, first)


@kernel
def fill_sections(s: State) -> None:
    """Gives each unmet request its cheapest open sections, and of equal ones the first."""
    for place in range(s.request_count):
        request = s.request_order[place]
        if not is_met(s, request) and find_sections(s, request, NO_BOUND, False, NOTHING, 0):
            enroll(s, request, s.found_picks, 0)


@kernel
def place_at_random(s: State, event: int) -> None:
    for _ in range(_RANDOM_TRIES):
        if place_if_within(s, event, any_option(s, event), any_choice(s, event), NO_BOUND):
            return


@kernel
def place_by_rules(s: State, event: int) -> bool:
    """Takes the cheapest free place, or else one whose holder can move to another."""
    if find_place(s, event, s.urgency[event], NOTHING, False):
        place_found(s, event)
        return True
    # With half its urgency taken off the allowance, no other event can be left out in its stead.
    allowance = -s.urgency[event] // 2
    for option in range(s.option_from[event], s.option_from[event + 1]):
        s.moves += 1
        if eject(s, event, option, NOTHING, allowance, _SHORT_CHAIN):
            return True
    return False


@kernel
def improve_by_rules(s: State, event: int) -> bool:
    """Moves or swaps an event that costs more than it need. The cost must fall, so nothing can cycle."""
    cost_before, least = s.cost, NO_BOUND
    for option in range(s.option_from[event], s.option_from[event + 1]):
        least = min(least, s.option_cost[option] + s.choice_cost[s.choice_from[event]])
    s.lifted_count = 0
    saving = lift(s, event)
    if saving > least and find_place(s, event, saving - 1, NOTHING, False):
        place_found(s, event)
        return True
    take_back(s, cost_before)
    for option in range(s.option_from[event], s.option_from[event + 1] if saving > least else 0):
        s.moves += 1
        if eject(s, event, option, NOTHING, -1, _SHORT_CHAIN):
            return True
    return False
