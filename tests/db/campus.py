"""A campus small enough to work out every view and query on paper.

Version 2, the latest:

    BIO/1 + CHEM/1 (cross-listed)  20 + 10 seats  MW 09:00-10:30  A/1   (100)  P1
    BIO/L                          15             F  14:00-16:00  B/027 (20)   P2
    ART/1, to 16 October           30             W  10:00-11:00  A/2   (30)   P2
    ART/1 meeting 2                               S  10:00-11:00  no room
    ART/2, from 17 October          6             W  10:00-11:00  A/2
    MUS/1 is unplaced, and NEW/1 is to be arranged.

B/27 (40) is closed on Friday mornings, and B/9 (10) is open only on Monday and Wednesday mornings.
Version 1 is published. Another term has the same codes, to show that nothing leaks between terms.
"""

from dataclasses import replace
from datetime import UTC, date, datetime

from tests.builders import add_class, add_room, add_student, at, new_term, placement
from tests.db.samples import full_exam_version
from ttdb.model.conflicts import Conflict
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.rules import Preference
from ttdb.model.schedule import Provenance, Schedule, Score
from ttdb.model.term import Course, Department, Professor, Section


def _term(extra_class):
    term = new_term(departments={"SCI": Department(), "ARTS": Department()})
    for name, capacity in {"A/1": 100, "A/2": 30, "B/027": 20, "B/27": 40, "B/9": 10}.items():
        add_room(term, name, capacity)
    term.preferences = [
        Preference("room", "B/27", "never", at("F 08:00-12:00")),
        Preference("room", "B/9", "require", at("MW 08:00-12:00")),
    ]
    add_class(term, "BIO/1", limit=20, professors=("P1",), cross_list="x")
    add_class(term, "CHEM/1", limit=10, professors=("P1",), cross_list="x")
    lab = add_class(term, "BIO/L", professors=("P2",))
    term.sections[lab.section_key] = Section("lab", limit=10, enrolled=15, class_id="0417")
    add_class(term, "ART/1", limit=30, professors=("P2",), end_date=date(2030, 10, 16))
    add_class(term, "ART/1", meeting=2, room_type="none")
    add_class(term, "ART/2", limit=6, start_date=date(2030, 10, 17))
    add_class(term, "MUS/1", professors=("P2",))
    add_class(term, extra_class)
    term.courses |= {"BIO": Course("=Cells", "SCI"), "CHEM": Course("", "SCI"), "ART": Course("Clay", "ARTS")}
    term.professors["P2"] = Professor("Pat")
    add_student(term, "S1", ["BIO", "ART"], "required", name="Ann")
    add_student(term, "S2", ["CHEM", "ART"])
    add_student(term, "S3", ["ART", "MUS", "BIO"])
    add_student(term, "007", ["BIO", "ART"])
    return term


def fill(database):
    places = {
        MeetingKey("BIO", "1"): placement("MW 09:00-10:30", "A/1"),
        MeetingKey("CHEM", "1"): placement("MW 09:00-10:30", "A/1"),
        MeetingKey("BIO", "L"): placement("F 14:00-16:00", "B/027"),
        MeetingKey("ART", "1"): placement("W 10:00-11:00", "A/2"),
        MeetingKey("ART", "1", 2): placement("S 10:00-11:00"),
        MeetingKey("ART", "2"): placement("W 10:00-11:00", "A/2"),
    }
    earlier = places | {
        MeetingKey("BIO", "L"): placement("F 14:00-16:00", "A/2"),
        MeetingKey("ART", "1"): placement("T 10:00-11:00", "A/2"),
        MeetingKey("ART", "2"): placement("R 10:00-11:00", "B/027"),
        MeetingKey("MUS", "1"): placement("M 18:00-19:00", "A/2"),
    }
    del earlier["ART", "1", 2]
    seats = {
        RequestKey("S1", "BIO"): ("1", "L"),
        RequestKey("007", "BIO"): ("1", "L"),
        RequestKey("S2", "CHEM"): ("1",),
        RequestKey("S2", "ART"): ("2",),
        RequestKey("S3", "ART"): ("1",),
    }
    unmet = {
        ("S1", "ART"): "clash",
        ("007", "ART"): "clash",
        ("S3", "MUS"): "unplaced",
        ("S3", "BIO"): "clash",
    }
    score = Score(
        meetings=7,
        placed=6,
        requests=9,
        breakdown={"unplaced": 2**40, "empty_seats": 70},
        violations=[Conflict("soft", "empty_seats", 70, "BIO/1 in A/1")],
        unplaced={MeetingKey("MUS", "1"): "no room"},
        unmet=unmet,
    )
    first, second = _term("OLD/1"), _term("NEW/1")
    for term, schedule, cost, provenance in [
        (first, Schedule(earlier, seats), Score(7, 6), Provenance("imported")),
        (second, Schedule(places, seats), score, Provenance("solved", parent=1, method="anneal")),
        *[(replace(second, code="T2"), Schedule(earlier, seats), score, Provenance("solved"))] * 3,
    ]:
        database.write_term(term)
        database.write_version(term, schedule, cost, provenance)
    database.exams.write(full_exam_version())
    database.record_publication("T1", 1, "site", datetime(2030, 8, 1, tzinfo=UTC))
