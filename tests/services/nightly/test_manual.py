"""Runs the examples of docs/admin/nightly.md, with its paths replaced by real ones."""

import configparser
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.services.nightly.office import Office, command
from ttdb.services.nightly.report import STATUSES

ROOT = Path(__file__).resolve().parents[3]
MANUAL = (ROOT / "docs/admin/nightly.md").read_text("utf-8")


@pytest.fixture
def examples(tmp_path):
    """The manual's code blocks of one language, for a folder that is set up as it says."""
    program, folder = tmp_path / "ttdb", tmp_path / "timetable"
    program.write_text(f'#!/bin/sh\nPYTHONPATH="{ROOT}" exec "{sys.executable}" -m ttdb "$@"\n')
    program.chmod(0o755)
    text = MANUAL.replace("/opt/ttdb/bin/ttdb", str(program)).replace("/srv/timetable", str(folder))

    def blocks(language):
        return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)

    office = Office(folder, "")
    for source in ("exports/fall2031", "exports/spring2032"):
        office.write_sources(source)
    office.config.write_text(blocks("toml")[0].replace("time = 600", "moves = 1000"))
    return blocks


@pytest.mark.slow
def test_the_cron_lines_and_the_services_command_run(examples, tmp_path):
    # As bare as cron's, but for where the compiled solver is.
    kept = ("HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME", "TTDB_CACHE")
    environment = {"PATH": "/usr/bin:/bin"} | {name: os.environ[name] for name in kept if name in os.environ}
    jobs = [line.split(maxsplit=5) for line in examples("crontab")[0].splitlines() if line[0].isdigit()]
    service = configparser.ConfigParser()
    service.read_string(examples("ini")[0])
    outputs = []
    for line in [*(["sh", "-c", job[5]] for job in jobs), shlex.split(service["Service"]["ExecStart"])]:
        done = subprocess.run(line, cwd="/", env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        outputs.append(re.findall(r"^\w+: (\w+)$", done.stdout, re.MULTILINE))
    assert (outputs[0], outputs[-1]) == (["published", "draft"], ["unchanged", "unchanged"])
    assert (tmp_path / "timetable/site/public/2031FA/index.html").exists()
    rows = command(
        "sql", examples("sql")[0], "--format", "csv", "--db", tmp_path / "timetable/ttdb.sqlite"
    ).out
    assert len(rows.splitlines()) == 5


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd-analyze is absent")
def test_systemd_accepts_the_units(examples, tmp_path):
    units = {tmp_path / text.split()[1]: text for text in examples("ini")}
    for file, text in units.items():
        file.write_text(text)
    done = subprocess.run(["systemd-analyze", "verify", *units], capture_output=True, text=True)
    # A misspelt key is only a warning, which names its file.
    assert (len(units), done.returncode, "ttdb-nightly" in done.stderr) == (2, 0, False), done.stderr


def test_every_outcome_is_in_the_manual():
    listed = re.findall(r"^\| `(\w+)` \| (\d) \|", MANUAL, re.MULTILINE)
    assert [(outcome, int(status)) for outcome, status in listed] == list(STATUSES.items())
