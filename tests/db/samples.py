"""A term that uses every field of the model, and all that a database can hold beside it."""

from dataclasses import replace
from datetime import UTC, date, datetime

from tests.builders import add_class, add_room, add_student, at, new_term, placement, room_key
from ttdb.model.bookings import Booking
from ttdb.model.conflicts import Conflict
from ttdb.model.date_changes import CANCELLED, DateChange, OccurrenceKey
from ttdb.model.departures import Cause
from ttdb.model.drafts import Draft, DraftEdit, DraftEntry
from ttdb.model.exams import (
    Exam,
    ExamPeriod,
    ExamPlace,
    ExamRoomUse,
    ExamRule,
    ExamVersion,
    ExamVersionInfo,
    MatrixRow,
    ScheduledExam,
)
from ttdb.model.jobs import JobOutput, JobProgress, JobResult
from ttdb.model.keys import MeetingKey, RequestKey, SectionKey
from ttdb.model.lists import DataList
from ttdb.model.planning import Cohort, CurriculumEntry, Policy
from ttdb.model.proposals import Amendment, Proposal
from ttdb.model.row_edits import RowEdit
from ttdb.model.rules import Preference, Rule
from ttdb.model.schedule import Provenance, Schedule, Score, TracePoint
from ttdb.model.sources import KeptReading, KeptSource, SourceFile
from ttdb.model.term import (
    Acceptance,
    Building,
    Competition,
    Course,
    DaySwap,
    Department,
    Pin,
    Professor,
    RoomOption,
    Section,
    TimeOption,
    UnreadableCell,
)
from ttdb.model.times import Span

LECTURE, LAB, SEMINAR = MeetingKey("BIO 1", "1"), MeetingKey("BIO 1", "L"), MeetingKey("ART", "01", 2)
FINAL = ExamPeriod(date(2030, 12, 16), 540, 720, 1)
SOURCE = KeptSource([SourceFile("a.csv", b"\xff\0")], "{}")


def full_term(code="T1"):
    term = new_term(
        code,
        name="Fall 'one'",
        timezone="Europe/Prague",
        dates_inferred=True,
        dates_guessed=True,
        template="T0",
        competition=Competition(1, 2, 3, 2**40),
        holidays={date(2030, 11, 28): "Thanks\tgiving\n\\N"},
        distances={("A", "B"): 4, ("B", "A"): 5},
        departments={"SCI": Department("Science", "", "A"), "BIO": Department("Biologie č. 1", "SCI")},
        department_distances={("BIO", "B"): 7},
        building_priorities={("SCI", "A"): 1},
    )
    add_room(term, "A/027", 30, type="lab", features=frozenset({"sink", "hood"}), department="BIO")
    add_room(term, "A/27", None, capacity_inferred=True, type_inferred=True)
    add_room(term, "B/1", 100)
    term.buildings["A"] = Building("Hall", 38.0336123456789, -78.5)
    add_class(term, "BIO 1/1", ["TR 11:00-12:15", "MW 09:00-09:50"], professors=("Z", "P"), cross_list="x")
    add_class(
        term,
        "BIO 1/L",
        component="lab",
        parent="1",
        pattern="3x50",
        room_type="lab",
        features=frozenset({"sink"}),
        start_date=date(2030, 8, 1),
        end_date=date(2030, 10, 16),
        time=at("U 22:00-24:00"),
        room=room_key("A/027"),
        pin="both",
        room_options=(RoomOption(room_key("B/1"), 3), RoomOption(room_key("A/027"))),
    )
    add_class(term, "ART/01", meeting=2, room_type="none", weeks=0b101)
    term.sections[SEMINAR.section_key] = Section("seminar", "", "evening", None, 12)
    term.patterns["long"] = (TimeOption(at("F 08:00-09:00")._replace(weeks=2**70 + 2), 9),)
    term.patterns["empty"] = ()
    term.professors["P"] = Professor("Pat O'Neil", "BIO", 3)
    term.courses["BIO 1"] = Course("Cells", "BIO", 2, frozenset({"BIO", "CHEM"}))
    add_student(term, "S1", ["BIO 1"], "required", name="Ann", major="BIO", level=2, groups=frozenset("ab"))
    add_student(term, "S2", ["BIO 1", "ART"], anonymous=True)
    term.enrollments[RequestKey("S1", "BIO 1")] = ("1", "L")
    term.preferences = [
        Preference("professor", "P", "prefer", at("MW 08:00-12:00"), "A", "027", "lab"),
        Preference("everyone", "", "avoid", at("F 12:00-13:00")),
        Preference("class", "ART/01", "never", room_type="lab"),
    ]
    term.rules = [
        Rule("MaxBreaks", (LAB.section_key, LECTURE.section_key), (2, 15), 5),
        Rule("BackToBack", (LECTURE.section_key, SectionKey("ART", "01"))),
    ]
    term.pins = {LECTURE: Pin(at("MW 09:00-09:50"), None), SEMINAR: Pin(None, room_key("B/1"))}
    places = (SEMINAR, Pin(at("F 18:00-20:00"), None)), (LECTURE, Pin(at("F 18:00-19:00"), room_key("B/1")))
    term.acceptances = [Acceptance("professor", tuple(sorted(places))), Acceptance("room_size", places[1:])]
    term.week_start, term.day_swaps = 6, {date(2030, 10, 15): DaySwap("As Monday", 0)}
    term.buildings["B"], term.campus_distances = Building(campus="North"), {("North", "South"): 25}
    add_room(term, "B/1a", 50, part_of="1", setup_minutes=10, unlisted=True, local=True)
    term.sections[LAB.section_key] = replace(
        term.sections[LAB.section_key],
        class_id="007",
        cross_list_limit=40,
        reserved_for=frozenset({"BIO", "a"}),
    )
    closed = date(2030, 10, 1), date(2030, 10, 21)
    term.preferences.append(
        Preference("room", "B/1", "never", at("MF 08:00-12:00"), "", "", "", *closed, True)
    )
    term.rules.append(Rule("MaxDays", (LAB.section_key,), (2,), local=True))
    term.cohorts, term.curricula = (
        {"Y1": Cohort("First year", 40)},
        {("Y1", "ART"): CurriculumEntry(share=0.25)},
    )
    term.policies = [Policy("Prime time", "BIO", at("MW 10:00-14:00"), 0.6, local=True)]
    term.unreadable = [UnreadableCell("classes", "a.csv", 7, "End", "12:50am", "is before the start.")]
    term.bookings = {"B1": Booking("Chess", Span(*closed), at("R 18:00-20:00"), room_key("B/1"))}
    term.bookings["B2"] = Booking("", Span(closed[0], closed[0]), at("T 08:00-09:00"), room_key("B/1"), True)
    term.exam_periods, term.exam_rooms = {FINAL: 3}, {room_key("B/1"): ExamRoomUse(60, 2)}
    term.exams = {"Cells": Exam(("BIO 1", "ART/01"), 90, "lab", 2)}
    term.exam_rules = [ExamRule("pin", ("Cells",), FINAL.day, 540, (room_key("B/1"),), True)]
    term.exam_competition = {"spread": 1}
    return term


def full_version():
    """The arguments of write_version that follow the term."""
    schedule = Schedule(
        {LECTURE: placement("MW 09:00-09:50", "B/1"), SEMINAR: placement("F 18:00-20:00")},
        {RequestKey("S1", "BIO 1"): ("1", "L"), RequestKey("S2", "ART"): ("01",)},
        {
            OccurrenceKey(LECTURE, date(2030, 9, 2)): CANCELLED,
            OccurrenceKey(LECTURE, date(2030, 9, 4)): DateChange(
                date(2030, 9, 5), (600, 650), room_key("A/27"), room_key("A/027"), True
            ),
        },
    )
    score = Score(
        meetings=3,
        placed=2,
        requests=3,
        hard=1,
        breakdown={"unplaced": 2**45, "empty_seats": 7, "breaks": 0},
        violations=[
            Conflict("soft", "empty_seats", 7, "B/1"),
            Conflict("hard", "pin", 2**45, "BIO 1/L"),
            Conflict("tolerated", "room_size", 0, "BIO 1/1", accepted=True),
            Conflict("tolerated", "professor", 0, "P"),
        ],
        unplaced={LAB: "no room"},
        unmet={RequestKey("S2", "BIO 1"): "full"},
    )
    provenance = Provenance("solved", None, "T0", "anneal", 2**62, {"weights.breaks": "1"}, 1.5, 0.25, 2**35)
    trace = [TracePoint(0.1, 2**33, 9.5, 2**40, 2**39, 1, 0.3), TracePoint(0.2, 5, 1e-9, 8, 8, 0, 0.0)]
    return schedule, score, provenance, trace


def full_exam_version(code="T1"):
    hall, classes = room_key("B/1"), (LECTURE.section_key, SEMINAR.section_key)
    place = ExamPlace(FINAL, ((room_key("A/27"), 0), (hall, 2)))
    exams = {
        "Cells": ScheduledExam("Cells", classes, ("Z", "P"), 2, 90, place, "", {"S1": hall, "S2": hall}),
        "Art": ScheduledExam("", classes[1:], (), 1, None, None, "no room", {"S2": None}),
    }
    info = ExamVersionInfo(
        code, "solved", 2, 1, 0, {"unplaced": 2**40, "spread": 0}, 2, 0, 0, None, 2**62, 1.5, 9
    )
    matrix = (MatrixRow(5, 540, None, FINAL.day, 540),)
    return ExamVersion(info, exams, [Conflict("medium", "unplaced", 2**40, "Art")], matrix)


def store_full_term(db, code="T1", template="T0"):
    """Gives the term, once it has rows in the tables of every kind of thing that belongs to a term."""
    term, now = replace(full_term(code), template=template), datetime.now(UTC)
    db.write_term(replace(term, name="at first"))
    db.write_term(term)
    schedule, score, provenance, trace = full_version()
    causes = {LECTURE: Cause("hand", "Asked for")}
    db.write_version(term, schedule, score, replace(provenance, template=template), trace, causes)
    db.write_source(code, SOURCE)
    db.keep_readings(code, [KeptReading("0", "classes", "{}")])
    db.exams.write(full_exam_version(code))
    db.begin_publication(code, 1, "site", now, 1)
    db.record_publication(code, 1, "site", now)
    db.begin_publication(code, 1, "unplugged", now, 1)
    db.start_run(code)

    place = schedule.placements[LECTURE]
    moves, pins, dates = ((LECTURE, place),), tuple(term.pins.items()), tuple(schedule.date_changes.items())
    edit = DraftEdit(moves, pins, dates, (LECTURE,), ("B/1 is taken",), "Asked for")
    db.drafts.create(draft := Draft(code, "A", 1, "ann", now))
    db.drafts.append(draft, [DraftEntry(1, "ann", now, "edit", "Moved", edit)])
    section = Amendment("section", LECTURE, "007", *place, ("P",), 20, "2")
    db.proposals.add(code, Proposal(0, "BIO", "ann", now, section, "not offered", "new", "Please", ("P",)))
    db.row_edits.add(code, [RowEdit("ann", now, "Added a room")])
    job = db.jobs.add(code, "solve", "Solve", {"seconds": 1})
    db.jobs.report(job, JobProgress("Searching.", 0.5, {"Cost": "9"}, [(0.1, 9)]))
    result = JobResult("Kept.", ["Stopped early."], {"Cost": (None, 9)})
    db.jobs.finish(job, "kept", JobOutput(result, DataList("Moves", ["class"], [{"class": "BIO 1/1"}])))
    return term
