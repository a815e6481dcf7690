"""A small term for the application's tests, with markup in every text and students who must stay unseen."""

from dataclasses import replace

from tests.builders import add_class, add_room, add_student, at, new_term, room_key
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.schedule import loaded_schedule
from ttdb.model.term import Course, Department, Professor
from ttdb.scoring.cost import score
from ttdb.services.context import new_context
from ttdb.settings import SolverSettings

TERM = "T1"
MARKUP = "<img src=x onerror=alert(1)>"
# In every student's code and name.
PRIVATE = "Zq7"
TIMES = ["MW 09:00-09:50", "MW 10:00-10:50", "TR 09:00-09:50", "TR 11:00-11:50"]
CLASSES = [
    ("BIO 101/01", "BIO", "P1", TIMES[0], "SCI/101"),
    ("BIO 210/01", "BIO", "P1", TIMES[2], "SCI/102"),
    ("ECO 100/01", "ECO", "P2", TIMES[1], "SCI/101"),
    ("ART 100/01", "ART", "P3", TIMES[0], "ELM/1"),
]


def college(code=TERM):
    term = new_term(code, name=f"Fall {MARKUP}")
    term.departments = {
        "BIO": Department(f"Biology {MARKUP}"),
        "ECO": Department("Ecology", "BIO"),
        "ART": Department("Art"),
    }
    for name, seats in (("SCI/101", 30), ("SCI/102", 40), ("ELM/1", 20), ("ELM/2", 10)):
        add_room(term, name, seats)
    for name, department, professor, time, room in CLASSES:
        key = add_class(term, name, TIMES, professors=(professor,), time=at(time), room=room_key(room))
        term.courses[key.course] = Course(f"About {department} {MARKUP}", department)
        term.professors[professor] = Professor(f"Prof. {professor} {MARKUP}", department)
    for number, courses in enumerate(
        (["BIO 101", "ECO 100"], ["BIO 210", "ART 100"], ["BIO 101", "ART 100"])
    ):
        student = f"{PRIVATE}-{number}"
        add_student(term, student, courses, name=f"Student {PRIVATE}")
        term.enrollments |= {RequestKey(student, course): ("01",) for course in courses[: 2 - number // 2]}
    return term


def troubled():
    """ECO 100 is in BIO 101's room at its time, and ART 100 has no place."""
    term, eco, art = college(), MeetingKey("ECO 100", "01"), MeetingKey("ART 100", "01")
    term.meetings[eco] = replace(term.meetings[eco], time=at(TIMES[0]), room=room_key("SCI/101"))
    term.meetings[art] = replace(term.meetings[art], time=None, room=None)
    return term


def store(db, term=None):
    """Stores the term, and its schedule as loaded as version 1."""
    term = term or college()
    db.write_term(term)
    context, schedule = new_context(db, term, SolverSettings()), loaded_schedule(term)
    db.write_version(term, schedule, score(context.instance, schedule), context.provenance("imported"))
