"""An exam timetable's figures and lists. Only `students` and `makeups` name a student."""

from collections.abc import Iterable, Sequence
from typing import Literal

from ttdb.analysis.exams.makeups import find_makeups
from ttdb.db import Database
from ttdb.model.exam_changes import ExamChanges, compare_exams
from ttdb.model.exams import ExamPeriod, ExamVersion, ExamVersionInfo, Makeup
from ttdb.model.grouping import grouped
from ttdb.model.lists import DataList, ListValue
from ttdb.model.term import Term
from ttdb.model.times import clock, day_letters
from ttdb.services.base_version import collector_paused
from ttdb.services.browsing.history import moment
from ttdb.services.differences import cost_less_changes
from ttdb.services.exams.editing import ExamCheck
from ttdb.services.finals import memory
from ttdb.services.memo import Memo
from ttdb.site.edition import natural

StudentTrouble = Literal["two at once", "three in a day"]
ExamComparison = tuple[DataList, dict[str, tuple[int | None, int]]]

NO_STUDENTS = (
    "No student is known to sit any exam, so nothing keeps a student from having two at once. "
    "Load the enrollments, or cohorts, and solve again."
)
_CHANGES = {"time": "New period", "room": "New rooms", "added": "New exam", "removed": "Removed"}
_COMPARED = Memo[ExamComparison](4)
_MAKEUPS = Memo[tuple[ExamVersion, list[Makeup]]](4)


def exams(version: ExamVersion, data: Term, period: str = "", *, unplaced: bool = False) -> DataList:
    rows: list[Sequence[ListValue]] = [
        (
            code,
            exam.title,
            "; ".join(professor_names(data, exam.professors)),
            exam.size,
            *(
                [exam.unplaced_reason]
                if unplaced
                else [
                    when(exam.held) or "unplaced",
                    (", ".join(map(str, exam.place.rooms)) or "none needed") if exam.place else "",
                ]
            ),
        )
        for code, exam in sorted(version.exams.items(), key=lambda item: natural(item[0]))
        if not (unplaced and exam.place) and period in ("", exam.place and str(exam.place.period))
    ]
    columns, about = ["exam", "title", "professor", "seats"], _about(version)
    if unplaced:
        return _table("Unplaced exams", [*columns, "why"], rows, about, "Every exam has a period.")
    title = f"Exams on {period}" if period else "Exams"
    return _table(title, [*columns, "when", "rooms"], rows, about, "No exam is held then.")


@collector_paused()
def students(version: ExamVersion, data: Term, trouble: StudentTrouble) -> DataList:
    """A row for each student's period with two exams, or day with three."""
    is_at_once = trouble == "two at once"
    sittings = grouped(
        ((student, when(place.period) if is_at_once else f"{place.period.day:%Y-%m-%d %a}"), code)
        for code, place in sorted(version.places.items(), key=lambda item: item[1].period)
        for student in version.exams[code].students
    )
    found = sorted(item for item in sittings.items() if len(item[1]) > (1 if is_at_once else 2))
    rows = [(student, time, ", ".join(codes)) for (student, time), codes in found]
    about = f"{_about(version)} Cohorts' stand-ins count in its figures, but are not listed."
    return _table(
        f"Students with {trouble}",
        ["student", "when", "exams"],
        rows,
        about if data.cohorts else _about(version),
        f"No known student has {trouble}.",
    )


@collector_paused()
def makeups_of(version: ExamVersion) -> list[Makeup]:
    # The version is held too, so that no other can come by its id.
    return _MAKEUPS.get(id(version), lambda: (version, find_makeups(version)))[1]


def makeups(version: ExamVersion) -> DataList:
    rows = [
        (student, code, when(version.exams[code].held), reason, ", ".join(others))
        for student, code, reason, others in makeups_of(version)
    ]
    about = (
        f"{_about(version)} Of two at once a student keeps the smaller, and of a day's the first and last."
    )
    columns = ["student", "exam", "when", "reason", "other_exams"]
    return _table("Make-ups", columns, rows, about, "Nobody needs a make-up.")


def findings(found: ExamCheck) -> DataList:
    kinds = {"Mend the data": found.problems, "Needs a repair": found.outdated, "Note": found.warnings}
    rows = [(kind, line) for kind, lines in kinds.items() for line in lines]
    checked = (
        f"Today's data, and exam version {found.version} against it." if found.version else "Today's data."
    )
    return _table("Check of the finals", ["kind", "what"], rows, checked, "Nothing is wrong.")


def matrix(version: ExamVersion) -> DataList:
    rows = [
        (day_letters(days), clock(start), clock(end) if end else "", str(day), clock(exam_start))
        for days, start, end, day, exam_start in version.matrix
    ]
    about = f"{_about(version)} To change the matrix, download it, edit it, and solve by that file."
    columns = ["days", "start", "end", "date", "exam_start"]
    return _table("Exam matrix", columns, rows, about, "This timetable follows no matrix.")


def versions(db: Database, term: str, *, with_students: bool) -> DataList:
    rows: list[Sequence[ListValue]] = [
        (
            *(info.number, "published" * info.is_published, how(info), info.author),
            moment(info.created_at) if info.created_at else "",
            info.exams - info.placed,
            *(info.two_at_once, info.three_in_a_day) * with_students,
        )
        for info in reversed(db.exams.of(term))
    ]
    columns = ["version", "status", "how", "by", "made", "unplaced"]
    columns += ["two_at_once", "three_in_a_day"] * with_students
    about = "Newest first. They are numbered apart from the versions of the classes."
    return _table("Exam versions", columns, rows, about, "There is no exam timetable yet.")


def how(info: ExamVersionInfo) -> str:
    if info.parent is None:
        return info.origin.capitalize()
    return f"Version {info.parent}, {'repaired' if info.origin == 'solved' else info.origin}"


def compared(db: Database, term: str, first: int, second: int) -> ExamComparison:
    """The comparison of two stored versions."""
    before, after = memory.timetable(db, term, first), memory.timetable(db, term, second)
    key = db, term, first, second, before.info.created_at
    return _COMPARED.get(key, lambda: comparison(before, after, f"Exam version {first} against {second}"))


@collector_paused()
def comparison(before: ExamVersion | None, after: ExamVersion, title: str) -> ExamComparison:
    """The exams that differ, and each figure before and after."""
    old = _figures(before) if before else {}
    figures = {name: (old.get(name), value) for name, value in _figures(after).items()}
    if before is None:
        rows = [(code, str(exam.place or "unplaced")) for code, exam in after.exams.items()]
        return _table(title, ["exam", "place"], rows), figures
    changes = compare_exams(before, after)
    figures |= {
        "Exams changed": (None, len(changes.exams)),
        "Students affected": (None, len(changes.students)),
    }
    return _differences(changes, title), figures


def when(period: ExamPeriod | None) -> str:
    """The date comes first, so that a list sorts by it."""
    return f"{period.day:%Y-%m-%d %a} {clock(period.start)}-{clock(period.end)}" if period else ""


def professor_names(data: Term, codes: Iterable[str]) -> list[str]:
    """A version may have one who has since left."""
    return [(code in data.professors and data.professors[code].name) or code for code in codes]


def _differences(changes: ExamChanges, title: str) -> DataList:
    rows = [
        (code, _CHANGES[kind], str(old or "no place"), str(new or "no place"))
        for code, kind, old, new in changes.exams
    ]
    return _table(title, ["exam", "change", "before", "after"], rows, if_empty="No exam has moved.")


def _figures(version: ExamVersion) -> dict[str, int]:
    info = version.info
    of_students = {
        "Two at once": info.two_at_once,
        "Three in a day": info.three_in_a_day,
        "Make-ups": len(makeups_of(version)),
    }
    return {
        "Unplaced": info.exams - info.placed,
        **(of_students if info.students else {}),
        "Cost, less moves": cost_less_changes(info.breakdown),
    }


def _about(version: ExamVersion) -> str:
    return f"Exam version {version.info.number}."


def _table(
    title: str, columns: list[str], rows: Iterable[Sequence[ListValue]], about: str = "", if_empty: str = ""
) -> DataList:
    return DataList(title, columns, [dict(zip(columns, row, strict=True)) for row in rows], about, if_empty)
