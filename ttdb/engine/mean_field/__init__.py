"""Mean-field annealing: section 3 of the paper."""

from ttdb.engine.mean_field.dynamics import prepare
from ttdb.engine.mean_field.settling import solve

__all__ = ["prepare", "solve"]
