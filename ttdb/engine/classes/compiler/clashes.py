"""The tables of gaps between times, built from those between their hours and between their sets of dates."""

import numpy as np
from numpy.typing import NDArray

from ttdb.engine.classes.problem import (
    DAY_AFTER,
    DAY_BEFORE,
    FAR_APART,
    NO_COMMON_DATE,
    OVERLAP,
    SAME_DATE,
    WORD,
    GapArrays,
)
from ttdb.engine.runtime.arrays import Bytes, Costs, Ints, costs, uint8s
from ttdb.model.times import MINUTES_PER_DAY
from ttdb.problem.relations import LONGEST_NIGHT_GAP

# One look-up is quicker than two, but a table of time by time takes this many squared in bytes.
MOST_TABLED_TIMES = 12_000
_RELATIONS = (SAME_DATE, DAY_BEFORE, DAY_AFTER)


def compile_gaps(start: Ints, end: Ints, date_set_of: Ints, falls_on: Bytes) -> GapArrays:
    hours, places = np.unique(np.stack([start, end], axis=1), axis=0, return_inverse=True)
    hours_of = places.ravel().astype(np.int32)
    relations = _RELATIONS if (end > MINUTES_PER_DAY).any() else _RELATIONS[:1]
    date_relation, hour_gap = _date_relations(falls_on), _hour_gaps(*hours.T)
    is_tabled = len(start) <= MOST_TABLED_TIMES
    gap, overlap_bits, hour_bits, date_bits = uint8s([]), costs([]), [costs([])], [costs([])]
    if is_tabled:
        gap = np.empty((len(start), len(start)), np.uint8)
        for time, (dates, own) in enumerate(zip(date_set_of, hours_of, strict=True)):
            gap[time] = hour_gap[date_relation[dates, date_set_of], own, hours_of]
        overlap_bits = _as_words(gap == OVERLAP, np.arange(len(start), dtype=np.int32))
    else:
        hour_bits = [_as_words(hour_gap[each] == OVERLAP, hours_of) for each in relations]
        date_bits = [_as_words(date_relation & each != 0, date_set_of) for each in relations]
    return GapArrays(
        hours_count=len(hours),
        time_hours=hours_of,
        date_set_count=len(falls_on),
        date_relation=date_relation.ravel(),
        hour_gap=hour_gap.ravel(),
        word_count=-(-len(start) // WORD),
        gaps_are_tabled=int(is_tabled),
        gap=gap.ravel(),
        overlap_bits=overlap_bits,
        relation_count=len(relations),
        hour_bits=np.concatenate(hour_bits),
        date_bits=np.concatenate(date_bits),
    )


def _date_relations(falls_on: Bytes) -> Bytes:
    # As floats, because NumPy multiplies those far faster.
    days = falls_on.astype(np.float32)
    before = days[:, :-1] @ days[:, 1:].T > 0
    relations: Bytes = (days @ days.T > 0) * np.uint8(SAME_DATE)
    relations[before] |= DAY_BEFORE
    relations[before.T] |= DAY_AFTER
    return relations


def _hour_gaps(start: Ints, end: Ints) -> Bytes:
    """Relation of dates by hours by hours: the twin of `relations.clash`."""
    minutes = start[None, :] - end[:, None]
    overnight = minutes + MINUTES_PER_DAY
    counts = (end[:, None] > MINUTES_PER_DAY) & (overnight < LONGEST_NIGHT_GAP)
    next_day = np.where(counts, np.maximum(overnight + 1, OVERLAP), NO_COMMON_DATE)
    same_day = np.clip(np.maximum(minutes, minutes.T) + 1, OVERLAP, FAR_APART)
    gaps = np.full((sum(_RELATIONS) + 1, *minutes.shape), NO_COMMON_DATE, np.uint8)
    for relation, own in zip(_RELATIONS, (same_day, next_day, next_day.T), strict=True):
        holding = np.arange(len(gaps)) & relation != 0
        gaps[holding] = np.minimum(gaps[holding], own)
    return gaps


def _as_words(table: NDArray[np.bool_], column_of: Ints) -> Costs:
    """Word by row of the table: for which of the word's times the row holds, given each time's column."""
    packed = np.zeros((len(table), -(-len(column_of) // WORD) * WORD // 8), np.uint8)
    for row, flags in zip(packed, table, strict=True):
        row[: -(-len(column_of) // 8)] = np.packbits(flags[column_of], bitorder="little")
    return packed.view("<i8").T.astype(np.int64, order="C").ravel()
