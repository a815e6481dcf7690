"""The flat arrays that a kernel reads, and shorthands for making them."""

from collections.abc import Iterable, Sized
from itertools import chain

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Ints = NDArray[np.int32]
Costs = NDArray[np.int64]


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int32)


def costs(values: Iterable[int]) -> Costs:
    return np.fromiter(values, np.int64)


def uint8s(values: Iterable[int]) -> Bytes:
    return np.fromiter(values, np.uint8)


def offsets(lengths: Iterable[int], first: int = 0) -> Ints:
    steps = lengths if isinstance(lengths, np.ndarray) else ints(lengths)
    return np.cumsum(np.concatenate([[first], steps]), dtype=np.int32)


def offsets_of(lists: Iterable[Sized]) -> Ints:
    """Where each list begins when they are laid end to end, and where the last one ends."""
    return offsets(map(len, lists))


def flatten(lists: Iterable[Iterable[int]]) -> Ints:
    return ints(chain.from_iterable(lists))
