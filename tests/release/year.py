"""An office's year on a tiny generated campus, through every command."""

import io
import json
import shlex
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from tests.builders import add_class
from tests.loaders.test_itc2019 import PROBLEM, SOLUTION
from ttdb.cli import run
from ttdb.exporters import write_term
from ttdb.model.planning import Cohort, CurriculumEntry
from ttdb.sample import CampusSize, generate

TERM = "2031FA"
SIZE = CampusSize(6, 45, 16, 60, 2, 1, 3, 3, 0.5)
SETTINGS = f"""
[solve]
moves = 5000
workers = 1

[[nightly.terms]]
term = "{TERM}"
sources = ["fall2031"]
"""
# A lab that is too large for the only room.
EXPORT = """\
Course,Section,Type,Days,Start Time,End Time,Room,Room Capacity,Limit
BIO 1,1,Lab,M,09:00,09:50,SCI 1,20,30
"""
# One exam is unplaced, whatever the search finds.
EXAM_RULES = "rule,exams,date\nnever,CORE1/1,2031-12-22\nnever,CORE1/1,2031-12-23\n"
EXAM_PERIODS = "date,start,end\n2031-12-22,09:00,12:00\n2031-12-22,14:00,17:00\n2031-12-23,09:00,12:00\n"


def ttdb(*arguments):
    """Runs a command, and gives its JSON."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = run([*map(str, arguments), "--json"])
    assert status in (0, 3), err.getvalue()
    return json.loads(out.getvalue())


def run_a_year():
    """Works in the current folder. Gives each command's name with each JSON object that it printed."""
    printed = []

    def command(name, *arguments):
        printed.append((name, ttdb(*name.split(), *arguments)))
        return printed[-1][1]

    def on_term(name, *arguments):
        return command(name, *arguments, "--term", TERM)

    campus = generate(SIZE)
    add_class(campus.term, "HUGE/1", ["MW 09:00-09:50"], limit=9000)
    add_class(campus.term, "THESIS/1")
    campus.term.cohorts["Y1"] = Cohort(size=5)
    for course in ("CORE1", "CORE2"):
        add_class(campus.term, f"{course}/1", ["S 09:00-09:50"], room_type="none")
        campus.term.curricula["Y1", course] = CurriculumEntry()
    write_term(campus.last_year, Path("fall2030"))
    write_term(campus.term, Path("fall2031"))
    for name, text in {"ttdb.toml": SETTINGS, "problem.xml": PROBLEM, "solution.xml": SOLUTION}.items():
        Path(name).write_text(text)

    Path("export.csv").write_text(EXPORT)
    command("load", "problem.xml", "solution.xml", "--term", "ITC")
    Path("by_crn.csv").write_text("CRN,Course,Days,Time,Seats\n1001,GEO 110,MW,9:00-9:50,20\n")
    command("load", "by_crn.csv", "--dry-run")
    command("load", "fall2030")
    command("load", "fall2031", "--dry-run")
    command("load", "fall2031", "--strict")
    on_term("check")
    command("load", "export.csv", "--term", "SMALL")
    command("infer", "--term", "SMALL", "--out", "inferred")
    for name in ("check", "solve", "show"):
        command(name, "--term", "SMALL")
    command("explain", "BIO 1/1", "--term", "SMALL")
    command("move", "BIO 1/1", "--force", "--term", "SMALL")
    on_term("solve", "--template", "2030FA")
    on_term("publish", "--out", "site")

    fullest = (
        "select course, section, min(student) as student from student_schedule where term = :term "
        "group by course, section order by count(*) desc"
    )
    for row in on_term("sql", fullest)["rows"]:
        name = f"{row['course']}/{row['section']}"
        suggestions = on_term("suggest", name, "--count", 100)["suggestions"]
        alone = [each for each in suggestions if len(each["moved"]) == 1]
        if upsetting := [each for each in alone if any(not e["after"] for e in each["enrollments"])]:
            break
    on_term("explain", name)
    on_term("explain", row["student"])
    command(*shlex.split(upsetting[0]["command"])[1:])
    on_term("diff", 1, 2)
    place = upsetting[0]["moved"][0]["before"]
    time, room = f"{place['days']} {place['start']}-{place['end']}", f"{place['building']}/{place['room']}"
    on_term("pin", name, "--time", time, "--room", room)
    on_term("unpin", name, "--only", "room")

    Path("fall2031/exam_periods.csv").write_text(EXAM_PERIODS)
    Path("fall2031/exam_rules.csv").write_text(EXAM_RULES)
    on_term("load", "fall2031/exam_periods.csv", "fall2031/exam_rules.csv")
    on_term("exams matrix", "--out", "matrix.csv")
    on_term("exams solve", "--matrix", "matrix.csv")
    exam = command("sql", "select exam from exam_schedule order by seats is null, seats desc")["rows"][0][
        "exam"
    ]
    other = next(each for each in on_term("exams explain", exam)["periods"] if not each["is_present"])[
        "place"
    ]
    on_term("exams move", exam, "--period", f"{other['date']} {other['start']}", "--force")
    on_term("exams diff", 1)
    for name in ("exams check", "exams show", "exams versions"):
        on_term(name)
    on_term("exams export", "--out", "out")

    command("revoke", row["student"])
    command("nightly")
    command("rollover", TERM, "2032FA")
    command("sql")
    on_term("versions")
    on_term("show")
    on_term("compare", "--seeds", 1, "--moves", 500)
    for file_format, out in (("csv", "out"), ("xlsx", "out.xlsx"), ("changes", "out/changes.csv")):
        on_term("export", "--format", file_format, "--out", out)
    command("term copy", TERM, "TRIAL")
    command("term rename", "TRIAL", "WHATIF")
    command("term revert", "WHATIF", "--version", 2)
    command("term list")
    command("term delete", "WHATIF", "--yes")
    for name in ("db upgrade", "db backup", "db prune"):
        command(name)
    return printed
