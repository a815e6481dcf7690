"""A printed command gives the program the words that were meant."""

import json
import subprocess
import sys

import pytest

from ttdb.model import shell

WORDS = [
    "BIO 101",
    "R&D 1",
    "100%",
    "%PATH%",
    '5% & "6%"',
    "$HOME",
    "O'Neil",
    'a "b" & c',
    "C:\\a b\\",
    "007",
    "a,b",
    "é",
    "",
]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("sh", """2031FA 'BIO 101' 007 'C:\\site' '$a' 'O'"'"'Neil $' 5%"""),
        ("cmd", """2031FA "BIO 101" "007" C:\\site "$a" "O'Neil $" "5%\""""),
        ("powershell", """2031FA "BIO 101" "007" C:\\site '$a' 'O''Neil $' "5%\""""),
    ],
)
def test_each_shell_gets_its_own_quotes(monkeypatch, kind, expected):
    monkeypatch.setattr(shell, "users_shell", lambda: kind)
    assert shell.join(["2031FA", "BIO 101", "007", "C:\\site", "$a", "O'Neil $", "5%"]) == expected


@pytest.mark.parametrize(
    ("variable", "kind"), [("MSYSTEM", "sh"), ("PROMPT", "cmd"), ("OTHER", "powershell")]
)
def test_a_windows_shell_is_known_by_what_it_sets(monkeypatch, variable, kind):
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", "win32")
        patch.setattr("os.environ", {variable: "1"})
        found = shell.users_shell()
    assert found == kind


def test_the_systems_own_shell_passes_the_words_on_unchanged(monkeypatch, tmp_path):
    monkeypatch.setattr(shell, "users_shell", lambda: "cmd" if sys.platform == "win32" else "sh")
    (script := tmp_path / "echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    command = f"{shell.join([sys.executable, str(script), *WORDS])}  {shell.comment('see what moved')}"
    assert json.loads(subprocess.check_output(command, shell=True)) == WORDS
