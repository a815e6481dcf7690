"""The search for a schedule: an instance to arrays, and annealing in numba. Knows no SQL, files or terminal."""

from ttdb.engine.compiler import Compiled
from ttdb.engine.jit import compile_all as compile_kernel
from ttdb.engine.jit import is_cached as is_compiled
from ttdb.engine.solving import Progress, Result, solve
from ttdb.engine.workers import usable_cores

__all__ = ["Compiled", "Progress", "Result", "compile_kernel", "is_compiled", "solve", "usable_cores"]
