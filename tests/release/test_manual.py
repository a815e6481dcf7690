"""The commands of the README and the walk-through run, all others are well formed, and no link is broken."""

import re
import shlex
from pathlib import Path

import pytest

from tests.cli.test_frame import COMMANDS
from tests.release.year import ttdb

ROOT = Path(__file__).resolve().parents[2]
PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text("utf-8")
    for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md"))
}
EXPORT = """\
Subject,Number,Section,Days,Start Time,End Time,Room,Instructor,Enrollment Limit
BIO,101,01,MW,9:00 am,9:50 am,SCI 101,"Lund, Ada",30
ART,100,01,TR,11:00 am,12:15 pm,{room},Staff,30
"""


def command_lines(text):
    """Those in blocks of code, without their comment or redirection."""
    fenced = re.findall(r"^```.*?^```", text, re.MULTILINE | re.DOTALL)
    lines = re.findall(r"^ttdb ([^>\n]+)", "\n".join(fenced), re.MULTILINE)
    lines += re.findall(r"^    ttdb ([^>\n]+)", text, re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


@pytest.fixture
def exports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TTDB_DB", raising=False)
    Path("ttdb.toml").write_text("[solve]\nmoves = 1000")
    Path("last_fall.csv").write_text(EXPORT.format(room="SCI 102"))
    Path("this_fall.csv").write_text(EXPORT.format(room="SCI 101"))


def test_the_readmes_commands_publish_a_timetable(exports):
    *_, solved, published = (ttdb(*words) for words in command_lines(PAGES["README.md"]))
    assert (solved["placed"], solved["template"]["kept_time"]) == (2, 2)
    assert "SCI" in Path(published["front_page"]).with_name("rooms.html").read_text()


@pytest.mark.slow
def test_the_walk_through_publishes_a_move_and_keeps_it(exports):
    Path("rooms.csv").write_text("building,room,capacity\nSCI,101,30\nSCI,102,40\n")
    Path("requests.csv").write_text("student,course\nS1,BIO 101\nS1,ART 100\n")
    *_, listed, solved, diff, published = (
        ttdb(*words) for words in command_lines(PAGES["docs/scheduler/first-hour.md"])
    )
    assert [each["version"] for each in listed["versions"] if each["is_published"]] == [solved["parent"]]
    assert (solved["requests_met"], diff["changes"], published["version"]) == (2, [], solved["version"])
    assert "BIO 101" in Path("site/public/2031FA/rooms/SCI_102.html").read_text()


def test_every_example_has_a_command_and_options_that_exist():
    examples = [words for text in PAGES.values() for words in command_lines(text)]
    assert len(examples) > 20
    for words in examples:
        length = 1 if words[0] in COMMANDS else 2
        name = " ".join(words[:length])
        assert COMMANDS[name].make_context(name, words[length:]).args == []


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    for target, section in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        file = (ROOT / page).parent / target if target else ROOT / page
        assert file.exists(), target
        if section:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.MULTILINE)
            assert section in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
