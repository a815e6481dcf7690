"""Random numbers, from a generator that each state carries so that a run can be repeated."""

import math

import numpy as np

from ttdb.engine.runtime.arrays import Ints
from ttdb.engine.runtime.jit import KernelState, kernel

# Knuth's 64-bit linear congruential generator. Only the high bits are used.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_BITS = 31


@kernel
def randrange(s: KernelState, limit: int) -> int:
    """A whole number from 0 up to, but not including, `limit`."""
    state = np.uint64(np.int64(s.random)) * _MULTIPLIER + _INCREMENT
    s.random = int(np.int64(state))
    return int(np.int64(state >> np.uint64(64 - _BITS))) * limit >> _BITS


@kernel
def bernoulli(s: KernelState, percent: int) -> bool:
    return randrange(s, 100) < percent


@kernel
def random_index(s: KernelState, offsets: Ints, item: int) -> int:
    """An index drawn from the item's own list."""
    return int(offsets[item]) + randrange(s, offsets[item + 1] - offsets[item])


@kernel
def metropolis_threshold(s: KernelState, temperature: float) -> int:
    """The largest increase in cost that the Metropolis test will accept.

    Drawing it before the move is evaluated lets the evaluation stop as soon as it is passed.
    """
    return int(-temperature * math.log((randrange(s, 1 << _BITS) + 1) / (1 << _BITS)))
