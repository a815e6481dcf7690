import re
import subprocess
import sys
from pathlib import Path

import pytest

import ttdb
from tests.builders import add_class, add_room, new_term, placement
from ttdb.exporters import write_term

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(autouse=True)
def two_years(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TTDB_DB", raising=False)
    taught = placement("MW 10:00-10:50", "H/2")._asdict()
    for year, place in ((2030, taught), (2031, {})):
        term = new_term(f"{year}FA")
        add_room(term, "H/1")
        add_room(term, "H/2")
        add_class(term, "A/1", ["MW 09:00-09:50", "MW 10:00-10:50"], **place)
        write_term(term, Path(f"fall{year}"))


def test_the_manuals_example_runs():
    example = re.search(
        r"```python\n(.*?)```", (ROOT / "docs/reference/apis.md").read_text("utf-8"), re.DOTALL
    )[1]
    names = {}
    exec(example.replace("time=60", "moves=1000"), names)
    assert (names["result"]["placed"], names["result"]["unplaced"]) == (1, [])
    assert names["schedule"][["course", "start_time", "room"]].values.tolist() == [["A", "10:00", "2"]]
    assert Path("site/public/index.html").is_file()


def test_settings_come_from_the_named_file():
    Path("office").mkdir()
    Path("office/mine.toml").write_text(
        'db = "mine.sqlite"\n[solve]\nmoves = 500\n[weights]\nempty_seats = 0'
    )
    with ttdb.connect(config="office/mine.toml") as db:
        assert db.load("fall2031").items() >= {"term": "2031FA", "meetings": 1, "version": None}.items()
        assert db.solve("2031FA")["breakdown"]["empty_seats"] == 0
    assert Path("office/mine.sqlite").is_file() and not Path("ttdb.sqlite").exists()


def test_a_query_with_no_rows_keeps_its_columns():
    with ttdb.connect() as db:
        rows = db.query("select course, room from meeting_schedule")
    assert (list(rows.columns), len(rows)) == (["course", "room"], 0)


def test_bad_input_raises_input_error():
    with ttdb.connect() as db:
        db.load("fall2031")
        with pytest.raises(ttdb.InputError, match="Did you mean '2031FA'"):
            db.solve("2031F")
        with pytest.raises(ttdb.InputError, match="time should be greater than 0"):
            db.solve("2031FA", time=0)


def test_what_is_offered_is_small_and_documented():
    methods = [name for name in vars(ttdb.Connection) if not name.startswith("_")]
    assert ttdb.__all__ == ["BusyError", "Connection", "InputError", "TtdbError", "connect"]
    assert methods == ["close", "load", "solve", "publish", "query"]
    manual = (ROOT / "docs/reference/apis.md").read_text("utf-8").partition("## Python API")[2]
    assert [name for name in (*ttdb.__all__, *methods) if not re.search(rf"`[\w.]*\b{name}\b", manual)] == []


def test_importing_ttdb_imports_no_library():
    code = "import sys, ttdb; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True)
    imported = set(done.stdout.split())
    assert "ttdb.api" in imported
    assert not imported & {"numba", "numpy", "pandas", "pydantic", "rich", "sqlalchemy", "typer"}
