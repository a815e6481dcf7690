"""A small term with every awkward case, and ways to store it and to read its published pages."""

import csv
import html
import re
from datetime import date

from tests.builders import add_class, add_room, add_student, new_term, placement
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Provenance, Schedule, TracePoint
from ttdb.model.term import Building, Course, Department, Professor
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score

LONG_TITLE = "Colloquium on the Very Long History of Exceedingly Short Meetings, with Readings"
ODD_PROFESSORS = ("../x", "smith", "Smith", "SMITH", "王芳", "Дмитрий", "CON", "index", "a" * 300)
TRACE = [TracePoint(n / 2, n * 1000, 9.0 - n, 9000 - 700 * n, 8500 - 700 * n, 0, 1.0) for n in range(9)]


def campus(code="T1", timezone="America/New_York"):
    """From Wednesday 4 September to Friday 6 December 2030. The clocks go back on 3 November."""
    term = new_term(code, name=f"Fall {code}", start_date=date(2030, 9, 4), timezone=timezone)
    term.holidays = {date(2030, 11, 27): "Recess", date(2030, 11, 28): "Recess"}
    for room in ("SCI/101", "SCI/102", "SCI/EMPTY", "SCI/R&D <2>"):
        add_room(term, room, capacity=50)
    term.buildings["SCI"] = Building("Science Hall")
    term.departments = {"ARTS": Department("Arts"), "MATH": Department("Mathematics", "ARTS", "SCI")}
    schedule = Schedule()

    def add(name, time, room, **fields):
        key = add_class(term, name, [time] if time else [], **fields)
        if room or fields.get("room_type"):
            schedule.placements[key] = placement(time, room)

    add("MATH 101/1", "MW 09:00-09:50", "SCI/101", professors=("P1",))
    add("EARLY 1/1", "T 07:30-08:45", "SCI/101", professors=("P1",))
    add("LATE 1/1", "F 19:00-21:05", "SCI/101", professors=("P1",))
    add("SAT 1/1", "S 10:00-12:00", "SCI/101")
    add("HALF 1/1", "TR 11:00-12:15", "SCI/101", end_date=date(2030, 10, 16))
    add("HALF 2/1", "TR 11:00-12:15", "SCI/101", start_date=date(2030, 10, 17))
    add("PHIL 210/1", "MW 14:00-15:15", "SCI/101", cross_list="x", professors=("P2",))
    add("CS 210/1", "MW 14:00-15:15", "SCI/101", cross_list="x", professors=("P2",))
    add("SHORT 1/1", "F 13:00-13:25", "SCI/101")
    add("<b>ODD/1", "R 22:00-24:00", "SCI/R&D <2>", professors=ODD_PROFESSORS)
    add("WEB 1/1", "T 16:00-17:00", None, room_type="none")
    add("THESIS 1/1", None, None, professors=("P1",))
    add("HUGE 1/1", "M 08:00-08:50", None, limit=900)
    term.courses["MATH 101"] = Course("Calculus", "MATH")
    term.courses["SHORT 1"] = Course(LONG_TITLE, "MATH")
    term.courses["<b>ODD"] = Course('</script><img src=x> "a;b,c" C:\\New {{ 7 }}')
    term.professors["P1"] = Professor("Zoë Müller", "MATH")

    add_student(term, "S1001", ["MATH 101", "CS 210", "THESIS 1", "HUGE 1"], name="Ada Quill")
    add_student(term, "S1002", ["LATE 1"], name="=Bo Yarrow")
    add_student(term, "S1003", [], name="Cy Idle")
    add_student(term, "X9001", ["MATH 101"], anonymous=True)
    schedule.enrollments = {request: ("1",) for request in term.requests if request.course != "HUGE 1"}
    return term, schedule


def move(schedule, course, time, room):
    schedule.placements[MeetingKey(course, "1")] = placement(time, room)


def remove_student(term, schedule, student):
    del term.students[student]
    for request in [request for request in term.requests if request.student == student]:
        del term.requests[request]
        schedule.enrollments.pop(request, None)


def store(db, term, schedule, origin="solved"):
    db.write_term(term)
    return db.write_version(term, schedule, score(Instance(term), schedule), Provenance(origin), TRACE).number


def read(path):
    return path.read_text(encoding="utf-8")


def text(path):
    """What a page says, without its markup."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", read(path))).split())


def links(out, term="T1"):
    with (out / "office" / term / "links.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def student_page(out, student, term="T1"):
    return out / links(out, term)[student]["page"]


def professor_page(out, name="Zoë Müller", term="T1"):
    pages = (out / "public" / term / "professors").glob("*.html")
    return next(page for page in pages if f"<h1>{name}</h1>" in read(page))


def snapshot(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def version_shown(page):
    return int(re.search(r"Version (\d+), published", read(page))[1])
