"""Mean-field annealing: section 3 of the paper."""

from ttdb.engine.classes.mean_field.annealing import solve
from ttdb.engine.classes.mean_field.dynamics import prepare

__all__ = ["prepare", "solve"]
