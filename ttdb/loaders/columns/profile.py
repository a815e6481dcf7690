"""A sample of a table's rows as columns, with the statistics by which a column is recognised."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import islice, pairwise, zip_longest
from statistics import median

from ttdb.loaders.parsers.hours import parse_clock
from ttdb.loaders.parsers.lists import first_clocks
from ttdb.loaders.parsers.placeholders import is_no_time, is_nobody

Test = Callable[[str], object]

# The sample is runs of neighbouring rows from all over the table, since neighbours show what repeats.
_RUNS, _RUN_LENGTH, _RUN_REACH = 10, 70, 1000
_TESTED_VALUES, _EXAMPLE_ROWS, _EXAMPLES = 40, 5000, 60
_WHOLE_NUMBER = re.compile(r"(-?\d{1,9})(?:[.,]0+)?")
_UNLIMITED = ("999", "9999")
_DATE_LIKE = re.compile(r"([^\W\d]+\.?,? )?\d+[-/.]\w+[-/.]\d+([ T].*)?")


class Column:
    """One column of the sample. Cells such as `TBA` and `Staff` count as empty."""

    def __init__(
        self, index: int, heading: str, written: Sequence[str], examples: list[str], is_series: bool
    ) -> None:
        self.index, self.heading, self.written = index, heading, written
        # Different values from many more rows than the sample's, so that a sparse column has some.
        self.examples = examples
        # Whether it holds the dates, or the keys, of rows that are otherwise alike.
        self.is_series = is_series

    @cached_property
    def cells(self) -> list[str]:
        blank = {text for text in set(self.written) if _is_placeholder(text)}
        return ["" if text in blank else text for text in self.written]

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(filter(None, self.cells))

    @cached_property
    def rows(self) -> frozenset[int]:
        """The rows in which it is filled."""
        return frozenset(row for row, text in enumerate(self.cells) if text)

    @cached_property
    def written_rows(self) -> frozenset[int]:
        """The rows in which it has anything, if only `ONLINE`."""
        return frozenset(row for row, text in enumerate(self.written) if text)

    @property
    def commonest(self) -> str:
        return max(self.counts, key=self.counts.__getitem__, default="")

    @property
    def filled(self) -> float:
        return len(self.rows) / max(1, len(self.cells))

    @property
    def distinct(self) -> int:
        return len(self.counts)

    @property
    def variety(self) -> float:
        """1 if no value repeats, and near 0 if few values fill the column."""
        return self.distinct / max(1, len(self.rows))

    @cached_property
    def values(self) -> list[str]:
        """A few of its different values, evenly spread."""
        values = list(self.counts) or [text for text in self.examples if not _is_placeholder(text)]
        return values[:: len(values) // _TESTED_VALUES + 1]

    @cached_property
    def length(self) -> float:
        """The usual length of a value."""
        return median(map(len, self.values)) if self.values else 0

    def share(self, test: Test) -> float:
        """The share of its values that pass. A value that occurs once or twice counts for less."""
        weights = [(text, min(5, self.counts[text]) or 1) for text in self.values]
        total = sum(weight for _, weight in weights)
        return sum(weight for text, weight in weights if passes(test, text)) / max(1, total)

    def matching(self, pattern: str) -> float:
        return self.share(re.compile(pattern, re.DOTALL).fullmatch)

    @cached_property
    def numbers(self) -> dict[int, int]:
        """Each row's whole number. Empty unless nearly all its values are such. 999 and 9999 are none."""
        if self.share(_WHOLE_NUMBER.fullmatch) < 0.9:
            return {}
        found = {text: int(match[1]) for text in self.counts if (match := _WHOLE_NUMBER.fullmatch(text))}
        return {
            row: found[text]
            for row, text in enumerate(self.cells)
            if text in found and text not in _UNLIMITED
        }

    @cached_property
    def _ordered(self) -> list[int]:
        return sorted(self.numbers.values()) or [0]

    def quantile(self, share: float) -> int:
        return self._ordered[min(len(self._ordered) - 1, int(share * len(self._ordered)))]

    def share_of_numbers(self, test: Callable[[int], object]) -> float:
        return sum(bool(test(number)) for number in self._ordered) / len(self._ordered)

    @cached_property
    def clocks(self) -> dict[int, int]:
        """Each row's time of day in minutes, where it has one. Midnight stands for none."""
        firsts = {text: first_clocks(text) for text in self.counts}
        found = {text: parse_clock(first) for text, first in firsts.items() if passes(parse_clock, first)}
        return {
            row: time.minutes for row, text in enumerate(self.cells) if (time := found.get(text)) and time[0]
        }

    @cached_property
    def adjacency(self) -> float | None:
        """The share of repeats that follow their like, which is 1 if the table is sorted by this column."""
        cells = list(filter(None, self.cells))
        repeats = len(cells) - self.distinct
        neighbours = sum(one == other for one, other in pairwise(cells))
        return neighbours / repeats if repeats > 1 and self.distinct > 1 else None


def passes(test: Test, text: str) -> bool:
    try:
        return bool(test(text))
    except ValueError:
        return False


@lru_cache(maxsize=2**14)
def _is_placeholder(text: str) -> bool:
    if text[:1].isdigit() or len(text) > 60:
        return False
    return is_no_time(text) or (is_nobody(text) and text not in ("✓", "✔"))


def profile(header: list[str], body: Sequence[list[str]]) -> list[Column]:
    """A column for each heading."""

    def columns(rows: Sequence[list[str]]) -> Iterator[tuple[str, ...]]:
        return (cells[1:] for cells in islice(zip_longest(header, *rows, fillvalue=""), len(header)))

    # A row with one cell is a heading or a remark.
    least = 2 if len(header) > 3 else 1
    rows = [row for row in body if len(row) - row.count("") >= least and row != header]
    examples = [
        list(islice(dict.fromkeys(filter(None, cells)), _EXAMPLES)) for cells in columns(rows[:_EXAMPLE_ROWS])
    ]
    dated = {index for index, values in enumerate(examples) if values and _DATE_LIKE.fullmatch(values[0])}
    sample, series = _sample(rows, dated)
    if dated and not series and len(sample) > _RUN_LENGTH:
        # Each date's row may have a key of its own.
        keys = {at for at, cells in enumerate(columns(sample)) if len(set(cells)) == len(cells)} - dated
        folded, differing = _sample(rows, dated | keys, 1.5) if len(keys) == 1 else (sample, series)
        if differing & dated:
            sample, series = folded, differing
    return [
        Column(index, *about, is_series=index in series)
        for index, about in enumerate(zip(header, columns(sample), examples, strict=True))
    ]


def _sample(rows: list[list[str]], dated: set[int], repeats: float = 0.2) -> tuple[list[list[str]], set[int]]:
    """Rows that differ in more than their dates, and the columns of dates in which the others differ.

    With a row for each date, every column would seem to determine every other. A column counts
    as differing if it does so `repeats` times for each row that is kept.
    """
    stride = max(_RUN_LENGTH, -(-len(rows) // _RUNS))
    kept: dict[tuple[str, ...], list[str]] = {}
    differing: Counter[int] = Counter()
    for start in range(0, len(rows), stride):
        full = len(kept) + _RUN_LENGTH
        for row in rows[start : start + min(stride, _RUN_REACH)]:
            twin = kept.setdefault(tuple(text for at, text in enumerate(row) if at not in dated), row)
            differing.update(at for at in dated if twin[at : at + 1] != row[at : at + 1])
            if len(kept) == full:
                break
    return list(kept.values()), {at for at, count in differing.items() if count > repeats * len(kept)}


def joined(*columns: Column | None) -> list[Hashable]:
    """The columns as one, which is empty where the last of them is."""
    cells = [column.cells for column in columns if column]
    return list(cells[0]) if len(cells) == 1 else [row if row[-1] else "" for row in zip(*cells, strict=True)]


def dependence(cause: Sequence[Hashable], effect: Sequence[Hashable]) -> tuple[float, float]:
    """How far one column determines another, and how sure that is, each from 0 to 1.

    It is Cohen's kappa over the pairs of a row and the last one with the same cause.
    """
    last: dict[Hashable, Hashable] = {}
    seen, agreed = [], 0
    for key, value in zip(cause, effect, strict=True):
        if key and value:
            agreed += last.get(key) == value
            last[key] = value
            seen.append(value)
    pairs = len(seen) - len(last)
    chance = sum(count * (count - 1) for count in Counter(seen).values()) / max(
        1, len(seen) * (len(seen) - 1)
    )
    if not pairs or chance == 1:
        return 0, 0
    return max(0, (agreed / pairs - chance) / (1 - chance)), pairs / (pairs + 2)


def jaccard(one: frozenset[int], other: frozenset[int]) -> float:
    return len(one & other) / max(1, len(one | other))
