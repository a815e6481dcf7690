"""Makes new clashes cheaper for one chain, where the students could take another section instead.

Students are fitted to the present times, so at full price any other time looks dear to a section, and it
never moves. But a student who would clash there can often change to a sibling: another section of the same
component.
"""

import math

from ttdb.engine.jit import kernel
from ttdb.engine.kernel.pricing import walk_too_long
from ttdb.engine.state import State

_WHOLE = 1024


@kernel
def ease_links(s: State, easing: float) -> None:
    """Divides a link's cost by each event's number of siblings, raised to the power `easing`."""
    for event in range(s.event_count):
        s.eased_share[event] = int(_WHOLE / float(s.event_siblings[event]) ** easing)
    for event in range(s.event_count):
        for link in range(s.link_from[event], s.link_from[event + 1]):
            s.link_relief[link] = 0
            # A clash that stands keeps its price: its students have had their turn, and found no way round.
            if s.link_students[link] and not walk_too_long(s, link, s.time[event], s.room[event]):
                share = s.eased_share[event] * s.eased_share[s.link_other[link]] / _WHOLE**2
                s.link_relief[link] = s.link_cost[link] - math.ceil(s.link_cost[link] * share)
                s.link_cost[link] -= s.link_relief[link]


@kernel
def restore_links(s: State) -> None:
    """Charges the rest of the price for the clashes that the chain took on."""
    owed = 0
    for event in range(s.event_count):
        for link in range(s.link_from[event], s.link_from[event + 1]):
            owed += s.link_relief[link] * walk_too_long(s, link, s.time[event], s.room[event])
            s.link_cost[link] += s.link_relief[link]
    # Each link is listed under both its events.
    s.cost += owed // 2
