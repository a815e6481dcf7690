"""A matrix, which gives an exam its period by when its class meets."""

from collections.abc import Sequence
from functools import cache

from ttdb.model.exams import MatrixRow
from ttdb.model.times import Time
from ttdb.problem.exams.roster import Roster


def matrix_rows(matrix: Sequence[MatrixRow], exams: Sequence[Roster]) -> dict[int, MatrixRow]:
    """The row of each exam that has one. An exam whose classes meet at different times is a common exam."""
    row_of = cache(lambda time: _row_for(matrix, time) if time else None)
    found = {number: set(map(row_of, exam.times)) for number, exam in enumerate(exams)}
    return {number: row for number, rows in found.items() if len(rows) == 1 and (row := rows.pop())}


def _row_for(matrix: Sequence[MatrixRow], time: Time) -> MatrixRow | None:
    """Of the rows that have all its days and its start, the one that says so most exactly."""
    fitting = (
        row
        for row in matrix
        if not time.days & ~row.days and (time.start == row.start or row.start < time.start < (row.end or 0))
    )
    return min(fitting, key=lambda row: (time.start - row.start, row.days.bit_count()), default=None)
