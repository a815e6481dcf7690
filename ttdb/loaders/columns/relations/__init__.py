"""How the columns of a table bear on each other if they hold what a reading says that they do.

Each relation scores a reading on the scale of `likeness`.
"""

from ttdb.loaders.columns.relations import names, people, places, sizes, times  # noqa: F401 (each registers its own)
from ttdb.loaders.columns.relations.common import RELATIONS, Relation

__all__ = ["RELATIONS", "Relation"]
