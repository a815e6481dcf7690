"""Why a class is where it is, and why a student's requests are not met."""

from dataclasses import dataclass

from ttdb.analysis.explain import MeetingExplainer, explain_requests
from ttdb.analysis.suggest import MOST_EFFORT
from ttdb.analysis.working import WorkingSchedule
from ttdb.db import Database
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.explanations import MeetingExplanation, RequestExplanation
from ttdb.model.keys import MeetingKey
from ttdb.services.base_version import BaseVersion, collector_paused, read_base_version
from ttdb.services.names import find_meetings, find_student
from ttdb.settings import SolverSettings


@dataclass(frozen=True, slots=True)
class ClassExplanation:
    version: int
    meetings: list[MeetingExplanation]
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class StudentExplanation:
    version: int
    student: str
    name: str
    requests: list[RequestExplanation]
    warnings: list[str]


@collector_paused()
def explain(
    db: Database, term: str, name: str, settings: SolverSettings, *, version: int | None = None
) -> ClassExplanation | StudentExplanation:
    """Explains the class, or else the student, that `name` names."""
    base = read_base_version(db, term, version)
    with base.naming():
        subject = _find_subject(base, name)
    instance, schedule, score = base.context(db, settings).instance, base.version.schedule, base.version.score
    if isinstance(subject, str):
        requests, student = explain_requests(instance, schedule, score, subject), base.term.students[subject]
        return StudentExplanation(base.number, subject, student.name, requests, base.reading_warnings)
    explainer = MeetingExplainer(WorkingSchedule(instance, schedule), score)
    meetings = [explainer.explain(key, MOST_EFFORT // len(subject)) for key in subject]
    return ClassExplanation(base.number, meetings, base.reading_warnings)


def _find_subject(base: BaseVersion, name: str) -> list[MeetingKey] | str:
    term = base.term
    if name in term.students:
        return name
    try:
        return find_meetings(term, name)
    except InputError:
        if student := find_student(term, name):
            return student
        named = [code for code, each in term.students.items() if each.name.casefold() == name.casefold()]
        if name and named:
            raise InputError(f"Give a student's code. {name} is {' or '.join(sorted(named))}.") from None
        if "/" in name or did_you_mean(name, term.courses):
            raise
        advice = did_you_mean(name, term.students) or " Give COURSE/SECTION, or a student's code."
        raise InputError(f"{term.code} has no class or student '{name}'.{advice}") from None
