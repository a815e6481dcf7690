"""What differs between two exam timetables."""

from typing import Literal, NamedTuple

from ttdb.model.exams import ExamPlace, ExamVersion, ScheduledExam


class ExamChange(NamedTuple):
    exam: str
    change: Literal["added", "removed", "time", "room"]
    before: ExamPlace | None
    after: ExamPlace | None


class ExamChanges(NamedTuple):
    exams: list[ExamChange]
    # Those whose own exams, times or rooms differ.
    students: frozenset[str]
    professors: frozenset[str]


def compare_exams(before: ExamVersion, after: ExamVersion) -> ExamChanges:
    changes, professors = [], set[str]()
    for code in {**after.exams, **before.exams}:
        old, new = before.exams.get(code), after.exams.get(code)
        if old and new and old.held == new.held and _rooms(old) == _rooms(new):
            continue
        places = (old.place if old else None), (new.place if new else None)
        if old and new:
            changes.append(ExamChange(code, "room" if old.held == new.held else "time", *places))
        else:
            changes.append(ExamChange(code, "added" if new else "removed", *places))
        professors.update(who for exam in (old, new) if exam for who in exam.professors)
    students = frozenset(student for student, *_ in _seats(before) ^ _seats(after))
    return ExamChanges(changes, students, frozenset(professors))


def _rooms(exam: ScheduledExam) -> object:
    return exam.place and exam.place.rooms


def _seats(version: ExamVersion) -> set[tuple[str, str, object, object]]:
    held = {code: exam.held for code, exam in version.exams.items()}
    return {
        (student, code, held[code], room)
        for code, exam in version.exams.items()
        for student, room in exam.students.items()
    }
