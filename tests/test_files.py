"""What differs on Windows, as far as any system can show it."""

import sqlite3
from contextlib import closing, nullcontext
from pathlib import Path, PureWindowsPath

import pytest

from ttdb import files
from ttdb.model.errors import InputError, why
from ttdb.services.config import read_config


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\a b.sqlite", "file:////server/share/a%20b.sqlite"),
        (r"C:\50%\a#b.sqlite", "file:///C:/50%25/a%23b.sqlite"),
    ],
)
def test_sqlite_gets_no_server_as_its_authority(path, uri):
    assert files.sqlite_uri(PureWindowsPath(path)) == uri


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


def test_settings_as_windows_writes_them(tmp_path):
    (file := tmp_path / "ttdb.toml").write_text("db = 'é.sqlite'\r\n", encoding="utf-16", newline="")
    assert Path(read_config(file).db).name == "é.sqlite"
    file.write_text(r'db = "C:\Users\office\ttdb.sqlite"')
    with pytest.raises(InputError, match="single quotes"):
        read_config(file)
