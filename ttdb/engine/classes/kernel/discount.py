"""The conflict discount: for one chain, a new clash costs less where students could change section.

Students are fitted to the present times, so at full cost any other time looks dear to a section, and it
never moves. But a student who would clash there can often change to a sibling: another section of the same
component.
"""

import math

from ttdb.engine.classes.kernel.delta import walk_too_long
from ttdb.engine.classes.state import State
from ttdb.engine.runtime.jit import kernel

_WHOLE = 1024


@kernel
def discount_links(s: State, conflict_discount: float) -> None:
    """Divides a link's cost by each event's number of siblings, raised to the power `conflict_discount`."""
    for event in range(s.event_count):
        s.kept_share[event] = int(_WHOLE / float(s.event_siblings[event]) ** conflict_discount)
    for event in range(s.event_count):
        for link in range(s.link_offsets[event], s.link_offsets[event + 1]):
            s.link_discount[link] = 0
            # A clash that stands keeps its cost: its students have had their turn, and found no way round.
            if s.link_students[link] and not walk_too_long(s, link, s.time[event], s.room[event]):
                share = s.kept_share[event] * s.kept_share[s.link_other[link]] / _WHOLE**2
                s.link_discount[link] = s.link_cost[link] - math.ceil(s.link_cost[link] * share)
                s.link_cost[link] -= s.link_discount[link]


@kernel
def restore_links(s: State) -> None:
    """Charges the rest of the cost for the clashes that the chain took on."""
    owed = 0
    for event in range(s.event_count):
        for link in range(s.link_offsets[event], s.link_offsets[event + 1]):
            owed += s.link_discount[link] * walk_too_long(s, link, s.time[event], s.room[event])
            s.link_cost[link] += s.link_discount[link]
    # Each link is listed under both its events.
    s.cost += owed // 2
