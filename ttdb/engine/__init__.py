"""A instance to arrays, and the search in numba. Knows no SQL, files or terminal."""

from ttdb.engine.jit import compile_all as compile_kernel
from ttdb.engine.jit import is_cached as is_compiled
from ttdb.engine.solving import Progress, Result, solve

__all__ = ["Progress", "Result", "compile_kernel", "is_compiled", "solve"]
