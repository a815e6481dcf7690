import errno
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from docs.tools.reference import all_commands
from tests.builders import new_term
from ttdb.cli.common import print_table
from ttdb.db import open_database
from ttdb.model.errors import BusyError
from ttdb.services import versions as versions_job

ROOT = Path(__file__).resolve().parents[2]


COMMANDS = dict(all_commands())


def own_flags(name):
    flags = {flag for option in COMMANDS[name].params for flag in option.opts if flag.startswith("--")}
    return flags - {"--db", "--json"}


def store(path, code):
    with open_database(path) as db:
        db.write_term(new_term(code))


def python(*arguments, **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run([sys.executable, *arguments], env=environment, text=True, **options)


@pytest.mark.parametrize("name", [name for name in COMMANDS if own_flags(name)])
def test_every_command_with_options_has_an_example_in_its_help(ttdb, name):
    status, out, _ = ttdb(*name.split(), "--help")
    assert status == 0
    assert re.search(rf"^ +ttdb {name}\b", out, re.MULTILINE)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_and_option_is_documented(name):
    manual = (ROOT / "docs/reference/commands.md").read_text("utf-8")
    section = re.search(rf"^## `ttdb {name}\b.*?(?=^#|\Z)", manual, re.MULTILINE | re.DOTALL)
    assert section
    assert own_flags(name) <= set(re.findall(r"--[a-z-]+", section[0]))


def test_help_imports_nothing_heavy():
    code = "import sys, ttdb.cli; ttdb.cli.run(['--help']); print(*sys.modules)"
    imported = set(python("-c", code, capture_output=True, check=True).stdout.split())
    assert "typer" in imported
    assert not imported & {"numba", "numpy", "pandas", "sqlalchemy", "pydantic"}


def test_the_database_is_found_in_the_documented_order(ttdb, monkeypatch):
    for name in ("ttdb", "setting", "variable", "before", "after"):
        store(f"{name}.sqlite", name)
    assert ttdb("versions", "--term", "ttdb").status == 0
    Path("ttdb.toml").write_text('db = "setting.sqlite"')
    assert ttdb("versions", "--term", "setting").status == 0
    monkeypatch.setenv("TTDB_DB", "variable.sqlite")
    assert ttdb("--db", "before.sqlite", "versions", "--term", "before").status == 0
    assert ttdb("--db", "before.sqlite", "versions", "--term", "after", "--db", "after.sqlite").status == 0
    assert ttdb("versions", "--term", "variable").status == 0


def test_a_mistyped_database_is_not_created(ttdb):
    status, _, err = ttdb("versions", "--term", "T1", "--db", "typo.sqlite")
    assert (status, list(Path().iterdir())) == (2, [])
    assert "There is no ttdb database at" in err


def test_a_misspelt_setting_stops_the_command(ttdb):
    Path("ttdb.toml").write_text("[solve]\ntiem = 5")
    status, out, err = ttdb("versions", "--term", "T1", "--json")
    assert (status, out) == (2, "")
    assert err == "Error: ttdb.toml: there is no setting 'solve.tiem'. Did you mean 'time'?\n"


@pytest.fixture
def failing_with(ttdb, monkeypatch):
    def run(error):
        def fail(*_):
            raise error

        store("ttdb.sqlite", "T1")
        monkeypatch.setattr(versions_job, "versions", fail)
        return ttdb("versions", "--term", "T1")

    return run


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (BusyError("T1 is held."), 4, "Error: T1 is held.\n"),
        (OSError(errno.ENOSPC, "No space left", "out"), 1, "Error: out: No space left.\n"),
        (OSError(errno.ENOENT, "No such file", "in"), 2, "Error: in: No such file.\n"),
        (MemoryError(), 1, "Error: the machine ran out of memory.\n"),
        (KeyboardInterrupt(), 130, "Interrupted.\n"),
    ],
)
def test_a_fault_is_one_line_and_a_status(failing_with, error, status, message):
    assert failing_with(error) == (status, "", message)


@pytest.mark.parametrize(
    "url", ["postgresql://me:hunter2@db/x", "postgresql://me:a@hunter2@db/x", "db/x?password=hunter2"]
)
def test_no_error_shows_a_password(ttdb, failing_with, url):
    for outcome in (ttdb("versions", "--term", "T1", url), failing_with(RuntimeError(url))):
        assert outcome.status and "db/x" in outcome.err
        assert "hunter2" not in outcome.err


def test_a_reader_that_has_gone_causes_no_traceback(tmp_path):
    store(tmp_path / "ttdb.sqlite", "T1")
    reading, writing = os.pipe()
    os.close(reading)
    arguments = "-m", "ttdb", "versions", "--term", "T1", "--db", str(tmp_path / "ttdb.sqlite")
    done = python(*arguments, stdout=writing, stderr=subprocess.PIPE, cwd=tmp_path)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, "")


def test_a_table_lines_up_and_takes_nothing_for_markup(capsys):
    print_table(["Room", "Seats"], [("[bold]", 5), ("講堂\x1b", 120)], right=["Seats"])
    assert capsys.readouterr().out.splitlines() == ["Room    Seats", "[bold]      5", "講堂\ufffd     120"]
