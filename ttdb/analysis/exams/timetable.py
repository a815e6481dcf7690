"""A solution as a version to be stored: scored, with each student's room."""

from collections import Counter
from typing import Literal

from ttdb.analysis.exams.survey import impossible_exams
from ttdb.model.exams import ExamPlace, ExamVersion, ExamVersionInfo, ScheduledExam
from ttdb.model.keys import RoomKey
from ttdb.problem.exams.finals import Finals
from ttdb.problem.exams.instance import ExamInstance, ExamSolution
from ttdb.scoring.exams import exam_breakdown, exam_conflicts, students_affected

_CROWDED_OUT = "in each period that it may have, its rooms are taken or a rule keeps it out"


def new_version(
    finals: Finals,
    solution: ExamSolution,
    origin: Literal["imported", "solved", "edited"],
    parent: ExamVersion | None = None,
    instance: ExamInstance | None = None,
) -> ExamVersion:
    """The solution as a version. `instance` is the one that was searched, if not the term's own."""
    instance = instance or finals.instance
    reasons = dict(impossible_exams(instance)) if len(solution) < len(finals.exams) else {}
    exams = {}
    for number, exam in enumerate(finals.exams):
        place = finals.place(solution[number]) if number in solution else None
        earlier = parent.exams.get(exam.code) if parent else None
        by_name = sorted(exam.students, key=lambda code: (finals.term.students[code].name.casefold(), code))
        exams[exam.code] = ScheduledExam(
            exam.title,
            exam.classes,
            exam.professors,
            exam.size,
            exam.row.minutes,
            place,
            "" if place else reasons.get(number, _CROWDED_OUT),
            _seat_students(by_name, place, earlier.students if earlier else {}),
        )
    conflicts = exam_conflicts(instance, solution)
    info = ExamVersionInfo(
        finals.term.code,
        origin,
        len(exams),
        len(solution),
        sum(conflict.level == "hard" for conflict in conflicts),
        exam_breakdown(conflicts),
        instance.students.total(),
        *students_affected(instance, solution),
        parent=parent.info.number if parent else None,
    )
    return ExamVersion(info, exams, conflicts, finals.matrix)


def _seat_students(
    students: list[str], place: ExamPlace | None, before: dict[str, RoomKey | None]
) -> dict[str, RoomKey | None]:
    """Fills the rooms in the order given. A student keeps a room that the exam still has."""
    free = Counter(dict(place.seats) if place else {})
    rooms: dict[str, RoomKey | None] = {}
    for student in students:
        if (room := before.get(student)) and free[room] > 0:
            rooms[student] = room
            free[room] -= 1
    seats = free.elements()
    return {student: rooms.get(student) or next(seats, None) for student in students}
