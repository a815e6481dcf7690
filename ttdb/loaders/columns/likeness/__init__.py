"""How much a column's values, by themselves, look like those of each field.

A score is roughly the log of the odds against leaving the column out: 5 is unmistakable, 0 needs a heading or
a relation to other columns to decide it, and `NEVER` rules the field out.
"""

from ttdb.loaders.columns.likeness import names, people, places, sizes, times
from ttdb.loaders.columns.likeness.common import NEVER

__all__ = ["LIKENESS", "NEVER"]

LIKENESS = times.SCORES | names.SCORES | places.SCORES | people.SCORES | sizes.SCORES
