"""The search for a schedule: annealing in numba, on an instance's arrays. Knows no SQL, files or terminal."""

from ttdb.engine.classes.compiler import Compiled
from ttdb.engine.classes.solving import Progress, Result, solve
from ttdb.engine.exams.solving import ExamResult, solve_exams
from ttdb.engine.runtime.jit import compile_all as compile_kernel
from ttdb.engine.runtime.jit import is_cached as is_compiled
from ttdb.engine.runtime.workers import usable_cores

__all__ = [
    "Compiled",
    "ExamResult",
    "Progress",
    "Result",
    "compile_kernel",
    "is_compiled",
    "solve",
    "solve_exams",
    "usable_cores",
]
