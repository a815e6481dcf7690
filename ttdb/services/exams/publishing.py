"""Chooses the exam version that a publication shows."""

from typing import NamedTuple

from ttdb.db import Database
from ttdb.model.errors import InputError
from ttdb.model.exams import ExamVersion
from ttdb.model.plurals import counted, some
from ttdb.services.exams.editing import OpenExams
from ttdb.settings import ExamWeights

NO_EXAMS = 0


class ShownExams(NamedTuple):
    version: ExamVersion | None
    # The one that readers saw before it, against which changes are marked.
    previous: ExamVersion | None
    warnings: list[str]


def exams_to_show(db: Database, term: str, wanted: int | None, *, latest: bool, force: bool) -> ShownExams:
    """The version `wanted`, or else the published one, or with `latest` the latest if it still fits."""
    infos, warnings = db.exams.of(term), []
    live = next((info.number for info in infos if info.is_published), NO_EXAMS)
    number = wanted if wanted is not None else infos[-1].number if latest and infos else live
    if number not in (NO_EXAMS, live) and (objection := objection_to(db, term, number)):
        warnings.append(objection)
        advice = f"Mend it with `ttdb exams solve --from {number}`, or publish it as it is with --force."
        if not force and wanted is not None:
            raise InputError(f"{warnings[0]} {advice}")
        if not force:
            warnings[0] += f" The site's exams stay as they were. {advice}"
            number = live
    if number == NO_EXAMS:
        return ShownExams(None, None, warnings)
    shown, before = db.exams.read(term, number), db.exams.published_before(term, number)
    if unplaced := shown.info.exams - shown.info.placed:
        warnings.append(f'The pages show {counted(unplaced, "unplaced exam")} as "to be arranged".')
    return ShownExams(shown, db.exams.read(term, before) if before else None, warnings)


def objection_to(db: Database, term: str, number: int) -> str:
    """Why only force will publish this exam version. Empty if it fits today's data."""
    db.exams.find(term, number)
    try:
        faults = OpenExams(db, term, ExamWeights(), number).outdated()
    except InputError:
        faults = ["the term has no exams or no exam periods any more"]
    return f"Exam version {number} doesn't fit today's data ({some(faults, 2)})." if faults else ""
