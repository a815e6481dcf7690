"""What the headings say for and against each field, on the scale of `likeness`."""

from collections.abc import Iterable, Mapping

from ttdb.loaders.columns.evidence import fits
from ttdb.loaders.columns.headings import affinity, is_vague, matches, shared_prefixes
from ttdb.loaders.columns.likeness import NEVER
from ttdb.loaders.columns.profile import Column

_PLAIN, _LIKELY, _POSSIBLE, _UNFIT = 8.0, 3.5, 2.0, 1.0
# A field is not looked for once one of these plainly gives the same.
_GIVEN_BY = {
    "schedule": ("days", "monday", "times", "start"),
    "days": ("schedule", "monday"),
    **dict.fromkeys(("times", "period", "periods"), ("schedule", "times", "end")),
    **dict.fromkeys(("start", "end"), ("schedule", "times")),
    "minutes": ("times", "end"),
    **dict.fromkeys(("last_name", "first_name"), ("professors",)),
}


class HeadingPriors:
    """`chosen`: the column that the headings alone give each field. `fixed`: fields that are settled."""

    def __init__(
        self, table: str, columns: list[Column], chosen: Mapping[str, Column], fixed: Iterable[str]
    ) -> None:
        self._table, self._chosen = table, chosen
        self._prefixes = shared_prefixes(column.heading for column in columns)
        self._plain = {field: column for field, column in chosen.items() if self._is_plain(field, column)}
        self._taken = set(self._plain.values())
        self._given = {*self._plain, *fixed}

    def has_column_for(self, field: str) -> bool:
        return field in self._chosen

    def has_chosen(self, field: str, column: Column) -> bool:
        return self._chosen.get(field) is column

    def score(self, field: str, column: Column) -> float:
        if self.has_chosen(field, column):
            return _PLAIN if field in self._plain else _LIKELY if fits(field, column.examples) else _UNFIT
        if column in self._taken or not self._given.isdisjoint((field, *_GIVEN_BY.get(field, ()))):
            return NEVER
        found = [match for match in matches(self._table, column.heading, self._prefixes) if match.slot < 2]
        if any(match.field == field for match in found):
            return _POSSIBLE
        score = affinity(self._table, field, column.heading, self._prefixes)
        # A heading that its values belie says little against another field.
        is_belied = found and not any(fits(match.field, column.examples) for match in found)
        return max(score, -1) if is_belied and score > -9 else score

    def tolerance(self, field: str) -> float:
        """How much a relation may count against the column that the headings give the field."""
        column = self._chosen.get(field)
        return 1 if column and field not in self._plain and fits(field, column.examples) else 0

    def _is_plain(self, field: str, column: Column) -> bool:
        """Whether the heading can hardly mean anything else, and the values agree."""
        found = matches(self._table, column.heading, self._prefixes)
        is_close = any(match.field == field and match.is_close for match in found)
        return (
            is_close
            and not is_vague(column.heading)
            and bool(column.examples)
            and fits(field, column.examples)
        )
