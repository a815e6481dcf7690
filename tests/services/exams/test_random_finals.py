"""Whatever a term holds, the search breaks no hard rule, and a repair with no news moves nothing."""

from datetime import timedelta
from random import Random
from typing import get_args

import pytest

from tests.engine.random_terms import random_scenario
from ttdb import engine
from ttdb.analysis.exams.proposal import MatrixProblem
from ttdb.analysis.exams.timetable import new_version
from ttdb.model.exams import Exam, ExamPeriod, ExamRoomUse, ExamRule, ExamRuleKind
from ttdb.model.schedule import loaded_schedule
from ttdb.problem.exams.finals import Finals
from ttdb.scoring.exams import exam_conflicts
from ttdb.settings import ExamWeights, SolveSettings

pytestmark = pytest.mark.slow
BUDGET = SolveSettings(moves=10_000, workers=1)


def with_exams(term, draw):
    days = [term.end_date + timedelta(day) for day in range(draw.randint(1, 3))]
    periods = [ExamPeriod(day, start, start + draw.choice([60, 180])) for day in days for start in (540, 840)]
    term.exam_periods = {period: draw.randrange(2) for period in periods}
    courses, rooms = sorted(term.courses), sorted(term.rooms)
    term.exams = {"rest": Exam(("*",))} | {
        f"E{n}": Exam(
            (draw.choice(courses),), draw.choice([None, 60, 120]), draw.choice(["", "none"]), n % 2 + 1
        )
        for n in range(draw.randint(1, 4))
    }
    term.exam_rooms = {
        room: ExamRoomUse(draw.choice([None, 0, 30]), 1) for room in rooms if draw.random() < 0.3
    }
    for kind in draw.choices(get_args(ExamRuleKind), k=draw.randrange(5)):
        place = draw.choice(
            [
                (days[0], None, ()),
                (None, 540, ()),
                (None, None, tuple(draw.sample(rooms, min(2, len(rooms))))),
            ]
        )
        term.exam_rules.append(ExamRule(kind, tuple(draw.choices(courses, k=2)), *place))
    return term


@pytest.mark.parametrize("seed", range(60))
def test_a_solved_timetable_is_legal_and_stays(seed):
    term = with_exams(random_scenario(seed).term, Random(seed))
    if seed % 20 == 19:
        term.rooms, term.exam_rooms = {}, {}

    def finals(matrix=(), held=None):
        return Finals(term, loaded_schedule(term), (), ExamWeights(), matrix, held)

    problem = MatrixProblem(finals())
    matrix = problem.matrix(engine.solve_exams(problem.instance, BUDGET).solution) if seed % 2 else ()
    first = finals(matrix)
    solved = new_version(first, engine.solve_exams(first.to_search(), BUDGET).solution, "solved")
    again = finals(matrix, solved.places)
    held = again.solution(solved.places)
    assert [each for each in exam_conflicts(again.instance, held) if each.level == "hard"] == []
    for exam in solved.exams.values():
        assert not (exam.place and exam.place.seats) or None not in exam.students.values()
    repaired = engine.solve_exams(again.to_search(), BUDGET).solution
    assert len(repaired) > len(held) or repaired == held
