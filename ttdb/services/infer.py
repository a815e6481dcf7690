"""Shows what ttdb infers about where classes belong, and writes it as tables that load back."""

from dataclasses import dataclass, replace
from pathlib import Path

from ttdb.analysis import inferred as inference
from ttdb.analysis.inferred import Inferred
from ttdb.db import Database
from ttdb.exporters import write_term
from ttdb.model.term import Term
from ttdb.services.context import new_context
from ttdb.settings import SolverSettings

_TABLES = ("rooms", "building_priorities", "preferences")


@dataclass(frozen=True, slots=True)
class InferenceReport:
    term: str
    # Empty if only the term's own rooms were learnt from.
    template: str
    inferred: Inferred
    files: list[Path]


def infer(
    db: Database,
    term: str,
    settings: SolverSettings,
    *,
    template: str | None = None,
    out: Path | None = None,
    force: bool = False,
) -> InferenceReport:
    """What a solve with this template would infer. A term that has no rooms yet is given the template's."""
    data = db.read_term(term)
    matched = new_context(db, data, settings, template=template).instance.template
    if matched and not data.rooms:
        data = _with_rooms_of(data, matched.term)
    found = inference.infer(data, matched)
    files = write_term(inference.stating(data, found), out, force=force, only=_TABLES) if out else []
    return InferenceReport(term, matched.term.code if matched else "", found, files)


def inference_json(report: InferenceReport) -> dict[str, object]:
    found = report.inferred
    owners = {"department": found.subjects, "course": found.courses, "professor": found.professors}
    return {
        "term": report.term,
        "template": report.template or None,
        "buildings": [
            {"kind": kind, "who": code, "buildings": used}
            for kind, each in owners.items()
            for code, used in each.items()
        ],
        "special_rooms": [
            key._asdict() | {"department": found.owners.get(key), "type": found.types.get(key)}
            for key in sorted(found.owners.keys() | found.types.keys())
        ],
        "files": list(map(str, report.files)),
    }


def _with_rooms_of(term: Term, earlier: Term) -> Term:
    rooms = {
        key: replace(room, department=room.department if room.department in term.departments else "")
        for key, room in earlier.rooms.items()
    }
    return replace(term, rooms=rooms, buildings=earlier.buildings | term.buildings)
