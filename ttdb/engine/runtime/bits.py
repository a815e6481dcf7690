"""Finding a bit in a word, which the processor does in one instruction."""

from typing import Any

from numba import extending
from numba.cpython.unsafe.numbers import trailing_zeros


def lowest_bit(word: int) -> int:
    """The position of the lowest bit that is set."""
    return (word & -word).bit_length() - 1


def _compiled(word: Any) -> Any:
    return lambda word: trailing_zeros(word)


extending.overload(lowest_bit, strict=False)(_compiled)
