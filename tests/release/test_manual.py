"""The manual's commands run, its settings are read, its generated pages are fresh, and no link is broken."""

import re
import shlex
import shutil
from contextlib import chdir
from pathlib import Path

import pytest

from docs.tools import reference
from tests.cli.test_frame import COMMANDS
from tests.release.year import ttdb
from ttdb.cli import run
from ttdb.services.config import read_config

ROOT = Path(__file__).resolve().parents[2]
PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text("utf-8")
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
}
EXPORT = """\
Subject,Number,Section,Days,Start Time,End Time,Room,Instructor,Enrollment Limit
BIO,101,01,MW,9:00 am,10:15 am,SCI 101,"Lund, Ada",30
ART,100,01,TR,2:00 pm,3:15 pm,{room},Staff,30
"""
# The files that the manual's commands name.
FILES = {
    "ttdb.toml": "[solve]\nmoves = 1000\nworkers = 1",
    "last_fall.csv": EXPORT.format(room="SCI 102"),
    "this_fall.csv": EXPORT.format(room="SCI 101"),
    "next_fall.csv": EXPORT.format(room="").replace("SCI 101", ""),
    "late-additions.csv": EXPORT.format(room="SCI 101").replace(",01,", ",02,").replace("SCI 101", "SCI 120"),
    "rooms.csv": "building,room,capacity\nSCI,101,30\nSCI,102,40\nSCI,120,60\n",
    "requests.csv": "student,course\nS00042,BIO 101\nS00042,ART 100\n",
}
# These need a server, another machine or a competition's files, and have tests of their own.
ONLY_PARSED = re.compile(r"^serve|^demo|://|query:|\.xml|set1")


def command_lines(text):
    """Those in blocks of code, without their comment."""
    fenced = re.findall(r"^```.*?^```", text, re.MULTILINE | re.DOTALL)
    lines = re.findall(r"^ttdb (.+)", "\n".join(fenced), re.MULTILINE)
    return [line.partition(" # ")[0] for line in lines + re.findall(r"^    ttdb (.+)", text, re.MULTILINE)]


def runnable(page):
    return [line for line in command_lines(PAGES[page]) if not ONLY_PARSED.search(line)]


def links(page):
    """Each link's file and section."""
    for target, section in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        yield ((ROOT / page).parent / target).resolve() if target else ROOT / page, section


@pytest.fixture(scope="module")
def first_hour(tmp_path_factory):
    """A folder in which the first hour's commands have run, and what each gave."""
    folder = tmp_path_factory.mktemp("first-hour")
    with chdir(folder), pytest.MonkeyPatch.context() as patch:
        patch.delenv("TTDB_DB", raising=False)
        for name, text in FILES.items():
            Path(name).write_text(text, "utf-8")
        answers = [ttdb(*shlex.split(line)) for line in runnable("docs/scheduler/first-hour.md")[:-1]]
        # Published in each copy instead, since a database remembers its site's folder.
        return folder, answers


@pytest.fixture
def office(first_hour, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(first_hour[0], tmp_path / "office"))
    monkeypatch.delenv("TTDB_DB", raising=False)
    return ttdb(*shlex.split(runnable("docs/scheduler/first-hour.md")[-1]))


def test_the_first_hour_publishes_a_timetable(first_hour, office):
    *_, solved, _ = first_hour[1]
    assert (solved["placed"], solved["requests_met"], office["version"]) == (2, 2, solved["version"])
    assert "BIO 101" in Path("site/public/2031FA/rooms/SCI_101.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.usefixtures("office")
@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page) and "benchmarks" not in page])
def test_a_pages_commands_run_in_order_after_the_first_hour(page, capsys):
    for name, rows in re.findall(r"`(\w+\.csv)`:\n\n((?:    .+\n)+)", PAGES[page]):
        Path(name).write_text(re.sub(r"(?m)^ +", "", rows), "utf-8")
    ttdb("export", "--term", "2031FA", "--format", "term", "--out", "fall2031")
    for line in runnable(page):
        # The budget is ttdb.toml's, and not the example's hours.
        command, _, output = re.sub(r"--time \d+(?= |$)", "--moves 200", line).partition(" > ")
        status = run(shlex.split(command))
        printed = capsys.readouterr()
        assert status in (0, 3), f"ttdb {line}\n{printed.err}"
        if output:
            Path(output).write_text(printed.out, "utf-8")


def test_every_example_has_a_command_and_options_that_exist():
    examples = [
        shlex.split(line.partition(" > ")[0]) for text in PAGES.values() for line in command_lines(text)
    ]
    assert len(examples) > 20
    for words in examples:
        length = 1 if words[0] in COMMANDS else 2
        name = " ".join(words[:length])
        assert COMMANDS[name].make_context(name, words[length:]).args == []


def test_every_example_of_settings_is_read(tmp_path):
    blocks = [block for text in PAGES.values() for block in re.findall(r"(?s)```toml\n(\[.*?)```", text)]
    assert len(blocks) > 5
    for block in blocks:
        (tmp_path / "ttdb.toml").write_text(block, "utf-8")
        assert read_config(tmp_path / "ttdb.toml").model_fields_set


def test_the_generated_pages_are_fresh():
    for file, text in reference.pages().items():
        assert file.read_text("utf-8") == text, "Run: python -m docs.tools.reference"


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, section in links(page):
        assert file.exists(), file
        if section:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.MULTILINE)
            assert section in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_the_readme_leads_to_every_page():
    assert {ROOT / page for page in PAGES} - {file for file, _ in links("README.md")} == {ROOT / "README.md"}
