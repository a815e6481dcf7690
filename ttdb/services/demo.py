"""Runs the main job on a generated college, in a folder that a user can copy from."""

from collections.abc import Callable, Sized
from dataclasses import dataclass
from pathlib import Path

from ttdb.db import open_database
from ttdb.engine import Progress
from ttdb.exporters import write_term
from ttdb.exporters.files import first_bytes, write_files
from ttdb.model.errors import InputError
from ttdb.model.term import Term
from ttdb.sample import COLLEGE, generate
from ttdb.sample.exams import add_exam_periods
from ttdb.services.config import CONFIG_FILE, read_config
from ttdb.services.exams.solve import solve_exams
from ttdb.services.exams.versions import ExamReport
from ttdb.services.load import load
from ttdb.services.publish import publish
from ttdb.services.solve import SolveReport, solve
from ttdb.settings import Config, Weights

SITE = "site"
# Of the time that the classes get.
_EXAMS_SHARE = 0.2

# By this line a folder is known to be a demo's.
_FIRST_LINE = "# Settings for the generated college of `ttdb demo`.\n"
_SETTINGS = """\
# ttdb reads ttdb.toml from the current folder. Every setting is optional, and a line that starts
# with # is ignored. Paths are relative to this file.

# A SQLite file, or a URL such as "postgresql://scheduler@localhost/timetable".
db = "ttdb.sqlite"

[solve]
# Seconds to search. Longer is better, and a real campus deserves minutes or hours.
time = 10
# Another seed gives another schedule.
# seed = 0

[site]
institution = "Example College"
# color = "#1f3a5f"
# 12 or 24 hours.
# clock = 12

[weights]
# What one unit of each cost is worth. Raise a weight to make it matter more, or set it to 0 to
# ignore it. These are the defaults, and docs/reference/costs.md gives the units.
"""


@dataclass(frozen=True, slots=True)
class DemoReport:
    # Last year's, then this year's.
    term_folders: list[Path]
    solved: SolveReport
    finals: ExamReport


def demo(
    folder: Path,
    *,
    db: str | None = None,
    on_note: Callable[[str], None] = lambda _: None,
    on_progress: Callable[[Progress], None] | None = None,
) -> DemoReport:
    """Generates, loads, solves and publishes. Run again in the same folder, it keeps the user's edits.

    It pays no heed to TTDB_DB, so that generated students never reach a real database.
    """
    campus = generate(COLLEGE)
    add_exam_periods(campus.term)
    terms = {folder / f"fall{term.start_date.year}": term for term in (campus.last_year, campus.term)}
    if first_bytes(folder / CONFIG_FILE, len(_FIRST_LINE)) != _FIRST_LINE.encode():
        _start_folder(folder, list(terms), db)
    config = read_config(folder / CONFIG_FILE)
    with open_database(db or config.db) as database:
        for path, term in terms.items():
            if not path.exists():
                write_term(term, path)
                on_note(f"Generated {path}: {_sizes(term)}.")
            load(database, [path], settings=config)
        this_year, last_year = campus.term.code, campus.last_year.code
        on_note(f"Loaded both years. Scheduling {this_year} from {last_year}.")
        solved = solve(
            database, this_year, config, template=last_year, on_note=on_note, on_progress=on_progress
        )
        on_note("Scheduling its final exams.")
        brief = config.solve.model_copy(update={"time": config.solve.time * _EXAMS_SHARE})
        finals = solve_exams(database, this_year, brief, config.exams, on_note=on_note)
        publish(database, this_year, folder / SITE, site=config.site)
    return DemoReport(list(terms), solved, finals)


def _start_folder(folder: Path, term_folders: list[Path], db: str | None) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --dir a new or empty folder.")
    for path in (folder / CONFIG_FILE, folder / Config().db, folder / SITE, *term_folders):
        if path.exists():
            raise InputError(f"{path} exists, and is not a demo's. Give --dir a new or empty folder.")
    if db:
        with open_database(db) as database:
            if database.term_codes():
                raise InputError(
                    "That database already holds terms. Leave out --db, and the demo makes its own."
                )
    weights = "".join(f"# {name} = {value:_}\n" for name, value in Weights())
    write_files({folder / CONFIG_FILE: (_FIRST_LINE + _SETTINGS + weights).encode()}, replace=False)


def _sizes(term: Term) -> str:
    sizes: dict[str, Sized] = {
        "classes": term.sections,
        "rooms": term.rooms,
        "professors": term.professors,
        "students": term.students,
    }
    return ", ".join(f"{len(rows):,} {name}" for name, rows in sizes.items() if rows)
