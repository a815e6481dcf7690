"""What a check finds in a term's data, as a list."""

from ttdb.db import Database
from ttdb.model.lists import DataList, ListValue
from ttdb.services.browsing.view import view_of
from ttdb.services.check import KINDS, check
from ttdb.settings import SolverSettings


def findings(db: Database, term: str, settings: SolverSettings) -> DataList:
    """The problems, and then the notes."""
    view, report = view_of(db, term), check(db, term, settings)
    rows: list[dict[str, ListValue]] = [
        {
            "level": "problem" if KINDS[kind].is_problem else "note",
            "kind": KINDS[kind].heading,
            "class": next(map(str, view.classes_in(message)), ""),
            "finding": message,
            "advice": KINDS[kind].advice,
        }
        for kind, message in (*report.problems, *report.notes)
    ]
    about = "What is amiss in the term's data as it was loaded. A problem needs mending, and a note may not."
    columns = ["level", "kind", "class", "finding", "advice"]
    return DataList("Check", columns, rows, about, "Nothing was found amiss in the term's data.")
