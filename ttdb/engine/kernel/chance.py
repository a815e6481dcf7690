"""Random numbers, from a generator that each State carries so that a run can be repeated."""

import math

import numpy as np

from ttdb.engine.jit import kernel
from ttdb.engine.state import State

# Knuth's 64-bit linear congruential generator. Only the high bits are used.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_BITS = 31


@kernel
def below(s: State, limit: int) -> int:
    """A whole number from 0 up to, but not including, `limit`."""
    state = np.uint64(np.int64(s.random)) * _MULTIPLIER + _INCREMENT
    s.random = int(np.int64(state))
    return int(np.int64(state >> np.uint64(64 - _BITS))) * limit >> _BITS


@kernel
def percent(s: State, chance: int) -> bool:
    return below(s, 100) < chance


@kernel
def any_option(s: State, event: int) -> int:
    return int(s.option_from[event]) + below(s, s.option_from[event + 1] - s.option_from[event])


@kernel
def any_choice(s: State, event: int) -> int:
    return int(s.choice_from[event]) + below(s, s.choice_from[event + 1] - s.choice_from[event])


@kernel
def allowance(s: State, temperature: float) -> int:
    """The largest rise in cost that the Metropolis test will accept.

    Drawing it before the move is priced lets the pricing stop as soon as it is passed.
    """
    return int(-temperature * math.log((below(s, 1 << _BITS) + 1) / (1 << _BITS)))
