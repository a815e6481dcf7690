"""What differs on Windows, as far as any system can show it."""

import sqlite3
from contextlib import closing, nullcontext
from pathlib import Path, PureWindowsPath

import pytest

from ttdb import files
from ttdb.cli import run
from ttdb.model.errors import InputError, why
from ttdb.services import workspace
from ttdb.services.config import read_config
from ttdb.settings import Config


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\a b.sqlite", "file:////server/share/a%20b.sqlite"),
        (r"C:\50%\a#b.sqlite", "file:///C:/50%25/a%23b.sqlite"),
    ],
)
def test_sqlite_gets_no_server_as_its_authority(path, uri):
    assert files.sqlite_uri(PureWindowsPath(path)) == uri


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("exports/Été 2031.csv", "Été 2031.csv"),
        (r"\\server\share\fall.csv", "fall.csv"),
        ('10:30 "final"?.csv', "10_30 _final__.csv"),
        ("nul.csv", "_nul.csv"),
        ("COM1 .tar.gz", "_COM1 .tar.gz"),
        ("console.csv. ", "console.csv"),
        ("..", "_"),
    ],
)
def test_a_name_from_elsewhere_suits_every_system(given, name):
    assert files.portable_name(given) == name


@pytest.mark.parametrize(
    ("path", "is_shared"),
    [(r"\\server\share\a", True), (r"\\?\UNC\server\share\a", True), (r"C:\a", False), (r"\\?\C:\a", False)],
)
def test_a_share_is_known_by_its_path(path, is_shared):
    assert files.is_on_a_share(PureWindowsPath(path)) == is_shared


@pytest.mark.parametrize("is_shared", [True, False])
def test_a_database_on_a_share_opens_with_a_warning(sqlite_location, monkeypatch, is_shared):
    monkeypatch.setattr(workspace, "is_on_a_share", lambda _file: is_shared)
    warnings = []
    with workspace.open_workspace(sqlite_location, Config(), create=True, warn=warnings.append):
        assert ["network share" in each for each in warnings] == [True] * is_shared


def test_sqlite_opens_the_uri(tmp_path):
    with closing(sqlite3.connect(files.sqlite_uri(tmp_path / "é #50%.db"), uri=True)) as connection:
        connection.execute("create table t (a)")
    assert [file.name for file in tmp_path.iterdir()] == ["é #50%.db"]


@pytest.mark.parametrize("refusals", [2, 3])
def test_a_move_waits_a_little_for_a_file_that_is_held(tmp_path, monkeypatch, refusals):
    left = iter(range(refusals))

    def replace(source, target, usual=Path.replace):
        if next(left, None) is not None:
            raise PermissionError
        usual(source, target)

    monkeypatch.setattr(files, "_WAITS", (0, 0))
    monkeypatch.setattr(Path, "replace", replace)
    (tmp_path / "new").touch()
    with pytest.raises(PermissionError) if refusals == 3 else nullcontext():
        files.move(tmp_path / "new", tmp_path / "live")
    assert (tmp_path / "live").exists() == (refusals == 2)


def test_windows_errors_say_what_to_do(monkeypatch):
    monkeypatch.setattr("sys.platform", "win32")
    assert "Excel" in why(PermissionError(13, "Permission denied", "a.xlsx"))
    assert "too long" in why(FileNotFoundError(2, "No such file", "a" * 300))


def test_a_pattern_is_expanded_and_leaves_out_excels_lock_file(tmp_path, sqlite_location, capsys):
    (tmp_path / "fall.csv").write_text("Course,Section,Days,Begin Time,End Time\nBIO 101,01,MW,09:00,09:50\n")
    (tmp_path / "~$fall.csv").write_bytes(b"\x05Ada\0\0")
    assert run(["load", str(tmp_path / "*.csv"), "--term", "T", "--db", sqlite_location]) == 0
    assert "~$" not in "".join(capsys.readouterr())


def test_settings_as_windows_writes_them(tmp_path):
    (file := tmp_path / "ttdb.toml").write_text("db = 'é.sqlite'\r\n", encoding="utf-16", newline="")
    assert Path(read_config(file).db).name == "é.sqlite"
    file.write_text(r'db = "C:\Users\office\ttdb.sqlite"')
    with pytest.raises(InputError, match="single quotes"):
        read_config(file)
