"""How near two times come to each other: the twin of the clashes in `ttdb.problem.relations`."""

from ttdb.engine.classes.problem import DAY_AFTER, DAY_BEFORE, OVERLAP, SAME_DATE
from ttdb.engine.classes.state import State
from ttdb.engine.runtime.jit import kernel
from ttdb.model.times import MINUTES_PER_DAY


@kernel
def date_relation(s: State, a: int, b: int) -> int:
    return int(s.date_relation[s.time_date_set[a] * s.date_set_count + s.time_date_set[b]])


@kernel
def factored_gap(s: State, a: int, b: int) -> int:
    row = date_relation(s, a, b) * s.hours_count + s.time_hours[a]
    return int(s.hour_gap[row * s.hours_count + s.time_hours[b]])


@kernel
def gap_between(s: State, a: int, b: int) -> int:
    return int(s.gap[a * s.time_count + b]) if s.gaps_are_tabled else factored_gap(s, a, b)


@kernel
def factored_overlaps(s: State, word: int, time: int) -> int:
    found = 0
    for relation in range(s.relation_count):
        row = relation * s.word_count + word
        hours = s.hour_bits[row * s.hours_count + s.time_hours[time]]
        found |= hours & s.date_bits[row * s.date_set_count + s.time_date_set[time]]
    return found


@kernel
def overlaps_in(s: State, word: int, time: int) -> int:
    """Which of a word's times overlap this one."""
    if s.gaps_are_tabled:
        return int(s.overlap_bits[word * s.time_count + time])
    return factored_overlaps(s, word, time)


@kernel
def room_clash(s: State, a: int, b: int, setup: int) -> bool:
    """Whether the two times overlap, once each is followed by so many minutes of set-up."""
    if not setup:
        return gap_between(s, a, b) == OVERLAP
    relation = date_relation(s, a, b)
    a_over, b_over = s.time_end[a] + setup - s.time_start[b], s.time_end[b] + setup - s.time_start[a]
    return bool(
        (relation & SAME_DATE != 0 and a_over > 0 and b_over > 0)
        or (relation & DAY_BEFORE != 0 and a_over > MINUTES_PER_DAY)
        or (relation & DAY_AFTER != 0 and b_over > MINUTES_PER_DAY)
    )
