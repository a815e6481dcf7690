"""Shorthands for making the arrays of a Problem."""

from collections.abc import Iterable, Sized

import numpy as np

from ttdb.engine.problem import Bytes, Costs, Ints


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int32)


def costs(values: Iterable[int]) -> Costs:
    return np.fromiter(values, np.int64)


def small(values: Iterable[int]) -> Bytes:
    return np.fromiter(values, np.uint8)


def offsets(lengths: Iterable[int], first: int = 0) -> Ints:
    return np.cumsum(np.concatenate([[first], ints(lengths)]), dtype=np.int32)


def starts(lists: Iterable[Sized]) -> Ints:
    """Where each list begins when they are laid end to end, and where the last one ends."""
    return offsets(map(len, lists))


def joined(lists: Iterable[Iterable[int]]) -> Ints:
    return ints(value for values in lists for value in values)
