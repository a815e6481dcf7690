"""What ttdb offers to other programs is listed in offered.toml. It may grow, and never shrink."""

import csv
import inspect
import re
import tomllib
from collections import defaultdict
from contextlib import chdir
from pathlib import Path

import openpyxl
import pytest

import ttdb
from tests.cli.test_frame import COMMANDS
from tests.release.year import TERM, run_a_year
from ttdb.loaders.columns.vocabulary import COLUMNS, fields_of
from ttdb.loaders.mapping import LoadMapping
from ttdb.scoring.cost import COST_LEVELS
from ttdb.scoring.exams import EXAM_COST_LEVELS
from ttdb.services.config import setting_names
from ttdb.services.query import named_queries, view_names
from ttdb.settings import Config

pytestmark = pytest.mark.slow

ROOT = Path(__file__).resolve().parents[2]
OFFERED = tomllib.loads(Path(__file__).with_name("offered.toml").read_text())
# The pages of docs/reference that describe each kind.
PAGES = {
    "python": ["apis"],
    "flags": ["commands"],
    "json": ["json"],
    "settings": ["costs", "settings"],
    "costs": ["costs"],
    "input": ["input-files"],
    "mapping": ["input-files", "exports"],
    "files": ["output-files"],
    "views": ["sql"],
    "queries": ["sql"],
}
# Objects whose keys are data, such as the codes of terms.
KEYED_BY_DATA = {
    "breakdown",
    "breakdown_change",
    "given_up",
    "unmatched",
    "blocked_by",
    "removed",
    "kept",
    "links",
    "rows",
}


def key_paths(value, prefix=""):
    if isinstance(value, list):
        for item in value:
            yield from key_paths(item, prefix)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield prefix + key
            if key == "changes" and isinstance(inner, dict):
                inner = list(inner.values())
            if key not in KEYED_BY_DATA:
                yield from key_paths(inner, f"{prefix}{key}.")


def python_names():
    methods = {name: value for name, value in vars(ttdb.Connection).items() if not name.startswith("_")}
    calls = {"connect": ttdb.connect} | methods
    arguments = {name: set(inspect.signature(call).parameters) - {"self"} for name, call in calls.items()}
    return {"ttdb": ttdb.__all__} | arguments


def file_columns():
    files = [*Path("out").iterdir(), Path("site/office", TERM, "links.csv")]
    columns = {file.name: next(csv.reader(file.read_text("utf-8-sig").splitlines())) for file in files}
    return columns | {sheet.title: next(sheet.values) for sheet in openpyxl.load_workbook("out.xlsx")}


def query_names(db):
    someone = db.query("select student from student_schedule where term = :t", {"t": TERM})["student"][0]
    teacher = db.query("select professor from professor_schedule where term = :t", {"t": TERM})["professor"][
        0
    ]
    values = {"term": TERM, "student": someone, "professor": teacher, "old": 1}
    values |= {"days": "M", "start": "09:00", "end": "10:00"}
    return {
        name: [
            *(f":{parameter}" for parameter in query.required + query.optional),
            *db.query(name, {parameter: values[parameter] for parameter in query.required}),
        ]
        for name, query in named_queries().items()
    }


def present_surface():
    """Works in the current folder."""
    printed, settings = defaultdict(set), defaultdict(set)
    for name, value in run_a_year():
        printed[name].update(key_paths(value))
    for *table, name in setting_names(Config):
        settings[".".join(table) or "ttdb.toml"].add(name)
    with ttdb.connect() as db:
        views = {name: db.query(f"select * from {name} limit 0") for name in (*view_names(), "nightly_run")}
        queries = query_names(db)
    return {
        "python": python_names(),
        "flags": {
            name: [flag for option in command.params for flag in option.opts if flag.startswith("--")]
            for name, command in COMMANDS.items()
        },
        "json": printed,
        "settings": settings,
        "costs": {"breakdown": COST_LEVELS, "exams": EXAM_COST_LEVELS},
        "input": COLUMNS,
        "mapping": {"mapping.toml": LoadMapping.model_fields}
        | {table: extra for table in COLUMNS if (extra := set(fields_of(table)) - set(COLUMNS[table]))},
        "files": file_columns(),
        "views": views,
        "queries": queries,
    }


@pytest.fixture(scope="module")
def present(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("year")), pytest.MonkeyPatch.context() as patch:
        patch.delenv("TTDB_DB", raising=False)
        return present_surface()


def entries(surface):
    return {
        (kind, owner, name)
        for kind, owners in surface.items()
        for owner, names in owners.items()
        for name in ("", *(names.split() if isinstance(names, str) else names))
    }


def test_all_that_was_offered_is_there_and_nothing_is_offered_by_accident(present):
    assert sorted(entries(OFFERED) - entries(present)) == [], "Programs rely on these. Bring them back."
    assert sorted(entries(present) - entries(OFFERED)) == [], "If these are meant for good, list them."


@pytest.mark.parametrize("kind", OFFERED)
def test_all_that_is_offered_is_documented(kind):
    manual = "".join((ROOT / "docs/reference" / f"{page}.md").read_text("utf-8") for page in PAGES[kind])
    # Only where names stand: in code, in tables and in brackets.
    naming = re.findall(r"```.*?```|`[^`]+`|^\|[^\n]*|\([^)]*\)", manual, re.DOTALL | re.MULTILINE)
    words = set(re.findall(r"-*\w[\w-]*", " ".join(naming)))
    names = {name.rpartition(".")[2].lstrip(":") for _, _, name in entries({kind: OFFERED[kind]})}
    assert sorted(names - words - {""}) == []
