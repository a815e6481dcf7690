"""The search for a matrix, as an examination problem in which each meeting time is one exam."""

from collections import Counter
from dataclasses import replace

from ttdb.model.exams import MatrixRow
from ttdb.model.grouping import grouped
from ttdb.problem.exams.finals import Finals
from ttdb.problem.exams.instance import ExamInstance, ExamSolution, Sitting
from ttdb.problem.exams.matrix import matrix_rows

# The commonest meeting times get rows, until they have this share of the classes. A table must fit a page.
_COVERED = 0.9


class MatrixProblem:
    """The exams of a row share a period. Common exams and those at rare times stay on their own."""

    def __init__(self, finals: Finals) -> None:
        self._finals, whole = finals, finals.instance
        row_of = matrix_rows(self._usual_times(), finals.exams)
        members = grouped((row, exam) for exam, row in sorted(row_of.items()))
        self.rows = sorted(members)
        groups = [members[row] for row in self.rows] + [
            [n] for n in range(len(whole.exams)) if n not in row_of
        ]
        group_of = {exam: number for number, exams in enumerate(groups) for exam in exams}
        students: Counter[tuple[int, ...]] = Counter()
        for exams, count in whole.students.items():
            students[tuple(sorted({group_of[exam] for exam in exams}))] += count
        sittings = [
            self._as_one(exams, is_row=number < len(self.rows)) for number, exams in enumerate(groups)
        ]
        # The largest exams are others once they are merged.
        weights = whole.weights.model_copy(update={"large_exam_late": 0})
        self.instance = ExamInstance(sittings, whole.periods, [], students, weights)

    def matrix(self, solution: ExamSolution) -> list[MatrixRow]:
        periods = {n: self._finals.periods[at.period] for n, at in solution.items() if n < len(self.rows)}
        return [
            self.rows[n]._replace(exam_day=at.day, exam_start=at.start) for n, at in sorted(periods.items())
        ]

    def _usual_times(self) -> list[MatrixRow]:
        times = ({time and time[:2] for time in exam.times} for exam in self._finals.exams)
        counts = Counter(time for own in times if len(own) == 1 and (time := own.pop()))
        first, rows, left = self._finals.periods[0], [], _COVERED * counts.total()
        for (days, start), count in sorted(counts.items(), key=lambda item: (-item[1], item[0])):
            if left > 0:
                rows.append(MatrixRow(days, start, None, first.day, first.start))
            left -= count
        return rows

    def _as_one(self, exams: list[int], *, is_row: bool) -> Sitting:
        whole = self._finals.instance
        if not is_row:
            return replace(whole.exams[exams[0]], needs_room=False, own_room=None, uses_all_rooms=False)
        # An exam that cannot have its row's period is placed on its own, which is only unwelcome.
        unwelcome = {
            period: sum(
                bool(whole.why_barred(n, period)) + whole.exams[n].unwelcome.get(period, 0) for n in exams
            )
            for period in range(len(whole.periods))
        }
        size = sum(whole.exams[exam].size for exam in exams)
        return Sitting(whole.exams[exams[0]].name, size, 0, needs_room=False, unwelcome=unwelcome)
