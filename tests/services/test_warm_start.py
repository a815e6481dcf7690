"""A solve from last year's schedule goes on whatever has changed since, and accounts for every meeting."""

from copy import deepcopy
from dataclasses import replace
from random import Random

import pytest

from tests.builders import add_class, add_room, add_student, at, new_term, placement, room_key
from ttdb.db import open_database
from ttdb.model.keys import RequestKey
from ttdb.model.rules import Preference, Rule
from ttdb.model.schedule import Provenance, Schedule
from ttdb.model.term import NO_ROOM, Building, Department, Professor, TimeOption
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.services.check import check
from ttdb.services.explain import explain
from ttdb.services.solve import solve
from ttdb.services.versions import show
from ttdb.settings import SolverSettings, SolveSettings

SETTINGS = SolverSettings(solve=SolveSettings(moves=500, workers=1))
TIMES = ["MW 09:00-09:50", "MW 10:00-10:50", "TR 09:00-10:15"]
OTHER_TIMES = ["MW 09:30-10:20", "F 09:00-11:50", "S 07:00-07:50", "MTWRF 10:00-10:50"]
ROOMS = ["ELM/1", "ELM/2", "OAK/1", "ASH/1"]


def last_year():
    """Eleven meetings. Each professor's classes are back to back in different buildings."""
    term, schedule = new_term("OLD"), Schedule()
    for room in ROOMS:
        add_room(term, room)
    term.buildings["OAK"], term.buildings["ASH"] = Building("", 40.0, -75.0), Building("", 40.001, -75.0)
    term.distances["ELM", "OAK"] = 5
    term.departments = {"D0": Department(home_building="ELM"), "D1": Department(parent="D0")}
    term.building_priorities["D1", "OAK"], term.department_distances["D1", "ASH"] = 1, 4
    for n in range(9):
        key = add_class(term, f"C{n % 5}/{n // 5 + 1}", TIMES, professors=(f"P{n // 3}",))
        term.courses[key.course] = replace(term.courses[key.course], department=f"D{n % 2}")
        schedule.placements[key] = placement(TIMES[n % 3], ROOMS[(n + n // 3 * 2) % 4])
    time = "F 09:00-09:50"
    for name, meeting in ("C0/1", 2), ("C1/1", 2):
        key = add_class(term, name, [time], meeting=meeting, professors=("P0",), cross_list="X", limit=10)
        term.sections[key.section_key] = replace(term.sections[key.section_key], limit=10)
        schedule.placements[key] = placement(time, "OAK/1")
    for n in range(4):
        add_student(term, f"S{n}", [f"C{n}", f"C{n + 1}"])
    term.rules.append(Rule("DifferentTime", tuple(term.sections)[3:5]))
    return term, schedule


def change_meetings(term, is_chosen, **fields):
    term.meetings = {k: replace(m, **fields) if is_chosen(k, m) else m for k, m in term.meetings.items()}


def rekey(table, new_key):
    """The table under new keys, less the rows whose new key is None."""
    return {new_key(key): row for key, row in table.items() if new_key(key) is not None}


def edit_room(term, random):
    key = random.choice(sorted(term.rooms))
    room, owner = term.rooms.pop(key), random.choice(["", *term.departments])
    changed = [replace(room, capacity=5), replace(room, capacity=None), replace(room, department=owner)]
    term.rooms |= random.choice([{}, {key._replace(room="new"): room}, {key: random.choice(changed)}])


def edit_building(term, random):
    old = random.choice(sorted(term.buildings))
    new, building = random.choice(["", old + "2", old]), term.buildings.pop(old)
    if new:
        term.buildings[new] = replace(building, latitude=40.1, longitude=-75.0) if new == old else building
    term.rooms = rekey(
        term.rooms, lambda k: k if k.building != old else k._replace(building=new) if new else None
    )
    for table in ("distances", "department_distances", "building_priorities"):
        setattr(term, table, rekey(getattr(term, table), lambda pair: None if old in pair else pair))
    for code, department in term.departments.items():
        if department.home_building == old:
            term.departments[code] = replace(department, home_building=new)


def edit_professor(term, random):
    old = random.choice(sorted(term.professors))
    new = random.choice([(), (old + "2",), (random.choice(sorted(term.professors)),)])
    del term.professors[old]
    term.professors |= dict.fromkeys(new, Professor(max_classes=1))
    change_meetings(term, lambda _, meeting: old in meeting.professors, professors=new)
    term.preferences = [each for each in term.preferences if each.who != old]
    term.preferences += [Preference("professor", code, "never", at(random.choice(TIMES))) for code in new]


def edit_department(term, random):
    old = random.choice(sorted(term.departments))
    new, department = random.choice(["", old + "2"]), term.departments.pop(old)
    if new:
        term.departments[new] = replace(department, home_building=random.choice(["", *term.buildings]))
    for table, field in (
        (term.courses, "department"),
        (term.rooms, "department"),
        (term.departments, "parent"),
    ):
        table |= {
            key: replace(row, **{field: new}) for key, row in table.items() if getattr(row, field) == old
        }
    for table in ("department_distances", "building_priorities"):
        setattr(term, table, rekey(getattr(term, table), lambda pair: None if old in pair else pair))


def rekey_classes(term, new_key):
    term.sections, term.meetings = rekey(term.sections, new_key), rekey(term.meetings, new_key)
    term.rules = [rule for rule in term.rules if set(rule.classes) <= term.sections.keys()]


def edit_course(term, random):
    old = random.choice(sorted(term.courses))
    new = random.choice(["", old + "X"])

    def new_key(key):
        return key if key.course != old else key._replace(course=new) if new else None

    rekey_classes(term, new_key)
    term.requests = rekey(term.requests, new_key)
    term.courses = rekey(term.courses, lambda code: code if code != old else new or None)


def edit_section(term, random):
    old, new = random.choice(sorted(term.sections)), random.choice([None, "R", ""])
    if new == "":
        term.sections[old] = replace(term.sections[old], limit=random.choice([0, 500]))
    else:
        rekey_classes(term, lambda k: k if k[:2] != old else new and k._replace(section=k.section + new))


def edit_pattern(term, random):
    old = random.choice(sorted(term.patterns))
    new, times = random.choice(["", old + "2", old]), term.patterns.pop(old)
    if new:
        others = tuple(TimeOption(at(time)) for time in random.sample(OTHER_TIMES, 2))
        term.patterns[new] = others if new == old else times
    change_meetings(term, lambda _, meeting: meeting.pattern == old, pattern=new)


def edit_meeting(term, random):
    chosen, time = random.choice(sorted(term.meetings)), at(random.choice(OTHER_TIMES))
    changes = [{"time": time}, {"time": time, "pin": "time"}, {"room_type": NO_ROOM}, {"room_type": "lab"}]
    changes += [{"features": frozenset({"piano"})}, {"cross_list": ""}]
    change_meetings(term, lambda key, _: key == chosen, **random.choice(changes))
    if chosen.meeting > 1 and random.random() < 0.5:
        del term.meetings[chosen]


def edit_dates(term, random):
    term.start_date, term.end_date = (day.replace(year=2031) for day in (term.start_date, term.end_date))


EDITS = {
    edit_room: "rooms",
    edit_building: "buildings",
    edit_professor: "professors",
    edit_department: "departments",
    edit_course: "courses",
    edit_section: "sections",
    edit_pattern: "patterns",
    edit_meeting: "meetings",
    edit_dates: "meetings",
}


@pytest.fixture
def db(tmp_path):
    term, schedule = last_year()
    with open_database(tmp_path / "ttdb.sqlite") as db:
        db.write_term(term)
        scored = score(Instance(term), schedule)
        assert scored.hard == 0
        db.write_version(term, schedule, scored, Provenance("imported"))
        yield db


def this_year():
    return replace(deepcopy(last_year()[0]), code="NEW")


def solved(db, term):
    db.write_term(term)
    return solve(db, term.code, SETTINGS, template="OLD").version


def test_an_unedited_term_keeps_every_place(db):
    report = solved(db, this_year()).template
    assert (report.placed, report.kept_time_and_room, report.given_up, report.unmatched) == (11, 11, {}, {})


def test_each_meeting_with_no_successor_has_its_reason(db):
    term = this_year()
    rekey_classes(term, lambda key: None if key.course == "C2" or key[:2] == ("C3", "2") else key)
    del term.meetings["C1", "1", 2], term.requests[RequestKey("S1", "C2")]
    change_meetings(term, lambda key, _: key.course == "C4", pattern="")
    assert solved(db, term).template.unmatched == {
        "the course is gone": 2,
        "the section is gone": 1,
        "the section no longer has that meeting": 1,
        "it is now to be arranged": 1,
    }


def test_a_room_that_is_gone_is_told_from_a_building_that_is(db):
    term = this_year()
    del term.rooms[room_key("ELM/2")], term.rooms[room_key("ASH/1")]
    add_room(term, "OAK/2")
    add_room(term, "OAK/3")
    given_up = solved(db, term).template.given_up
    assert given_up == {"the room is gone": 4}


@pytest.mark.parametrize("seed", [0, 1, 2, *(pytest.param(n, marks=pytest.mark.slow) for n in range(3, 30))])
def test_any_edits_are_solved_and_accounted_for(db, seed):
    random = Random(seed)
    for number in range(3):
        term = replace(this_year(), code=f"NEW{number}")
        for edit in random.choices(list(EDITS), k=random.randint(1, 8)):
            if getattr(term, EDITS[edit]):
                edit(term, random)
        version = solved(db, term)
        report, schedule = version.template, db.read_schedule(term.code, 1)

        assert version.info.hard == 0
        assert version.info.placed + len(version.unplaced) == version.info.meetings
        assert report.matched + sum(report.unmatched.values()) == report.placed == 11
        assert report.kept_time_and_room + sum(report.given_up.values()) == report.matched
        assert report.kept_time_and_room <= report.kept_time <= report.may_keep_time <= report.matched
        assert {room for _, room in schedule.placements.values()} <= {None, *term.rooms}
        assert show(db, term.code) == version
        assert version.unplaced or not any(
            problem.kind == "no_room" for problem in check(db, term.code, SETTINGS, template="OLD").problems
        )
        for section in random.sample(sorted(term.sections), min(2, len(term.sections))):
            assert explain(db, term.code, str(section), SETTINGS).meetings


def test_a_new_time_is_counted_for_a_class_that_awaited_its_room(db):
    term = new_term("T")
    add_room(term, "ELM/1")
    for name, room in (("A 1/1", room_key("ELM/1")), ("B 1/1", None)):
        key = add_class(term, name, TIMES[:2])
        pin = "both" if room else ""
        term.meetings[key] = replace(term.meetings[key], time=at(TIMES[0]), room=room, pin=pin)
    db.write_term(term)
    assert solve(db, "T", SETTINGS).version.moved == (1, 0)
