"""Small schedules, stored in ttdb.sqlite as if they had been solved."""

from tests.builders import add_class, add_room, add_student, new_term, placement
from ttdb.db import open_database
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.schedule import Schedule
from ttdb.scoring.cost import score
from ttdb.services.context import new_context
from ttdb.settings import SolverSettings

NINE, TEN, ELEVEN = TIMES = ("MW 09:00-09:50", "MW 10:00-10:50", "MW 11:00-11:50")
TERM = ("--term", "T1")


class College:
    def __init__(self, rooms=("A/1", "A/2")):
        self.term, self.schedule = new_term(), Schedule()
        for room in rooms:
            add_room(self.term, room)

    def hold(self, name, time=None, room=None, times=TIMES, **fields):
        key = add_class(self.term, name, times, **fields)
        if time:
            self.schedule.placements[key] = placement(time, room)
        return key

    def enroll(self, student, *classes, required=(), **fields):
        add_student(self.term, student, [name.split("/")[0] for name in classes], **fields)
        self.term.requests.update({RequestKey(student, course): "required" for course in required})
        for course, _, section in (name.partition("/") for name in classes):
            if section:
                request = RequestKey(student, course)
                self.schedule.enrollments[request] = (*self.schedule.enrollments.get(request, ()), section)

    def store(self, origin="solved", settings=None, location="ttdb.sqlite"):
        with open_database(location) as db:
            db.write_term(self.term)
            context = new_context(db, self.term, settings or SolverSettings())
            scored = score(context.instance, self.schedule)
            db.write_version(self.term, self.schedule, scored, context.provenance(origin))


def two_classes():
    """ART and BIO share a professor."""
    college = College()
    college.hold("ART/1", NINE, "A/1", professors=("Ada",))
    college.hold("BIO/1", TEN, "A/2", professors=("Ada",))
    return college


def latest():
    with open_database("ttdb.sqlite") as db:
        return db.read_version("T1")


def stored_term():
    with open_database("ttdb.sqlite") as db:
        return db.read_term("T1")


def change_data():
    term = stored_term()
    add_room(term, "NEW/1")
    with open_database("ttdb.sqlite") as db:
        db.write_term(term)


def place_of(name, meeting=1):
    return latest().schedule.placements.get(MeetingKey(*name.rsplit("/", 1), meeting))
