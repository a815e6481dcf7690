"""Small random terms that use everything the cost function knows, drawn from a seed."""

import random
from dataclasses import replace
from datetime import date, timedelta

from tests.builders import new_term
from ttdb.model.bookings import FixedUse
from ttdb.model.keys import MeetingKey, RequestKey, RoomKey, SectionKey
from ttdb.model.planning import Cohort, CurriculumEntry, Policy
from ttdb.model.rules import RULE_ARGUMENTS, Preference, Rule
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import (
    Building,
    Competition,
    Course,
    DaySwap,
    Department,
    Meeting,
    Professor,
    Room,
    RoomOption,
    Section,
    Student,
    TimeOption,
)
from ttdb.model.times import Time, days_from_letters
from ttdb.problem.instance import Instance
from ttdb.settings import SolverSettings, SolveSettings, Weights

LEVELS = ("require", "prefer", "prefer", "avoid", "avoid", "never")


def random_scenario(seed, wishes=(), **solve):
    draw = random.Random(seed)
    term = new_term(holidays={date(2030, 10, 14): "Break"})
    if draw.random() < 0.3:
        term.competition = Competition(*(draw.randint(1, 9) for _ in range(4)))
    _add_campus(draw, term)
    _add_classes(draw, term)
    _add_students(draw, term)
    _add_wishes(draw, term)
    _add_habits(random.Random(-seed), term)
    term.preferences.extend(wishes)
    previous = None
    if draw.random() < 0.4:
        places = {key: Placement(_time(draw), draw.choice(list(term.rooms))) for key in term.meetings}
        previous = Schedule(
            dict(draw.sample(list(places.items()), len(places) // 2)), _enrollments(draw, term)
        )
    weights = {name: draw.randint(0, 50) for name in Weights.model_fields if name != "unplaced"}
    settings = SolverSettings(
        weights=Weights(**weights), solve=SolveSettings(**{"planning": draw.random() < 0.5} | solve)
    )
    _add_plans(random.Random(seed + 1), term)
    uses = _add_dates(draw, term) if draw.random() < 0.5 else []
    return Instance(term, settings, previous=previous, fixed_uses=uses)


def _add_dates(draw, term):
    """Swapped days, nights, closures, rooms' parts and set-up, and campuses. Gives the fixed uses."""

    def day():
        return term.start_date + timedelta(draw.randint(-3, 50))

    def night(time):
        start = draw.choice([0, 45, 90, 22 * 60, 23 * 60, 23 * 60 + 30])
        return time._replace(start=start, end=start + draw.choice([30, 60, 150]))

    term.week_start = draw.choice([0, 0, 2, 5, 6])
    term.day_swaps = {date(2030, 9, 10): DaySwap("", 0), date(2030, 9, 21): DaySwap("", 2)}
    term.buildings = {code: replace(b, campus=draw.choice("NS")) for code, b in term.buildings.items()}
    term.campus_distances = {("N", "S"): draw.choice([10, 45, 300])}
    for key, room in term.rooms.items():
        wholes = [other.room for other in term.rooms if other.building == key.building and other < key]
        setup = draw.choice([0, 0, 10, 40, 300])
        term.rooms[key] = replace(room, part_of=draw.choice(["", *wholes, *wholes]), setup_minutes=setup)
    term.patterns["q"] = tuple(option._replace(time=night(option.time)) for option in term.patterns["q"])
    for key in draw.sample(list(term.meetings), len(term.meetings) // 4):
        term.meetings[key] = replace(term.meetings[key], weeks=0 if term.meetings[key].time else 0b10101)
    for number, wish in enumerate(term.preferences):
        if draw.random() < 0.4:
            term.preferences[number] = replace(wish, start_date=day(), end_date=draw.choice([None, day()]))
        elif wish.time and draw.random() < 0.3:
            term.preferences[number] = replace(wish, time=night(wish.time))
    rooms = list(term.rooms)
    for room in draw.choices(rooms, k=draw.randint(0, 2)):
        first = day()
        shut = Preference("room", str(room), "never", Time(127, 0, 24 * 60))
        term.preferences.append(
            replace(shut, start_date=first, end_date=first + timedelta(draw.randint(0, 90)))
        )
    uses = []
    for _ in range(draw.randint(0, 4)):
        time = draw.choice([_time(draw), night(_time(draw))])
        who = tuple(draw.sample(list(term.professors), draw.randint(0, 1)))
        excused = frozenset(draw.sample(list(term.meetings), draw.randint(0, 1)))
        dates = tuple(sorted({day(), day()}))
        uses.append(
            FixedUse("A talk", dates, time.start, time.end, draw.choice([None, *rooms]), who, excused)
        )
    return uses


def _time(draw):
    start = 9 * 60 + 30 * draw.randrange(8)
    days = days_from_letters(draw.choice(["M", "T", "W", "MW", "TR", "MWF", "MT", "S"]))
    return Time(days, start, start + draw.choice([25, 50, 60, 83]), draw.choice([0, 0, 0, 0b1111, 0b1010100]))


def _add_campus(draw, term):
    term.buildings = {name: Building("", 40 + draw.random() / 100, -75.0) for name in "ABC"}
    term.distances = {("A", "B"): draw.choice([0, 8, 15, 300])}
    term.departments = {
        "U": Department(home_building="A"),
        "X": Department(parent="U"),
        "Y": Department("", "U", "B"),
    }
    term.department_distances = {("Y", "C"): 4}
    term.building_priorities = {("U", "B"): 1, ("U", "A"): 3}
    for number in range(draw.randint(1, 6)):
        term.rooms[RoomKey(draw.choice("ABC"), str(number))] = Room(
            draw.choice([None, 6, 12, 30, 30]),
            draw.choice(["", "class", "Class", "lab"]),
            frozenset(draw.sample(["screen"], draw.randint(0, 1))),
            draw.choice(["", "", "", "U", "X"]),
        )
    term.professors = {f"P{n}": Professor(max_classes=draw.choice([None, 1])) for n in range(6)}
    for name in "pqr":
        term.patterns[name] = tuple(
            TimeOption(_time(draw), draw.randrange(3)) for _ in range(draw.randint(1, 9))
        )


def _add_classes(draw, term):
    for course in (f"C{number}" for number in range(draw.randint(1, 6))):
        majors = frozenset(draw.choice([[], [], [], ["art"]]))
        term.courses[course] = Course("", draw.choice(["", "X", "Y"]), draw.choice([None, None, 2]), majors)
        for configuration in "ab"[: draw.choice([1, 1, 2])]:
            parents = []
            for component in ("lecture", "lab", "seminar")[: draw.choice([1, 1, 2, 3])]:
                codes = [f"{configuration}-{component}{n}" for n in range(draw.randint(1, 3))]
                for code in codes:
                    parent = draw.choice(parents) if parents else ""
                    limit = draw.choice([None, 0, 2, 3, 5, 9])
                    term.sections[SectionKey(course, code)] = Section(component, parent, configuration, limit)
                    for number in range(1, draw.choice([2, 2, 2, 3])):
                        term.meetings[MeetingKey(course, code, number)] = _meeting(draw, term)
                parents = codes if draw.random() < 0.5 else []


def _meeting(draw, term):
    rooms = list(term.rooms)
    meeting = Meeting(
        professors=tuple(draw.sample(list(term.professors), draw.choice([0, 1, 1, 2]))),
        pattern=draw.choice(["p", "q", "r", "r", "2x50", ""]),
        room_type=draw.choice(["", "", "", "class", "lab", "none"]),
        features=frozenset(["screen"] if draw.random() < 0.1 else []),
    )
    if draw.random() < 0.15:
        meeting = replace(meeting, cross_list=draw.choice("xy"), pattern="r")
    if draw.random() < 0.3:
        pin = draw.choice(["", "", "time", "room", "both"])
        meeting = replace(meeting, time=_time(draw), room=draw.choice([None, *rooms]), pin=pin)
    if draw.random() < 0.2:
        first = term.start_date + timedelta(draw.randint(-20, 60))
        meeting = replace(meeting, start_date=first, end_date=first + timedelta(draw.randint(0, 45)))
    if draw.random() < (0.2 if term.competition is None else 1):
        listed = draw.sample(rooms, draw.randint(1, len(rooms)))
        meeting = replace(meeting, room_options=tuple(RoomOption(room, draw.randrange(4)) for room in listed))
    return meeting


def _add_habits(draw, term):
    """Makes some terms like an export: no homes, guessed rooms, and rows that share a loaded time or room."""
    if term.competition or draw.random() < 0.5:
        return
    term.departments = {code: replace(each, home_building="") for code, each in term.departments.items()}
    term.department_distances, term.building_priorities = {}, {}
    for key, room in term.rooms.items():
        kind = draw.choice([room.type, "classroom", "studio"])
        term.rooms[key] = replace(
            room, type=kind, type_inferred=draw.random() < 0.7, unlisted=draw.random() < 0.2
        )
    times = [_time(draw) for _ in range(3)]
    for key, meeting in term.meetings.items():
        if draw.random() < 0.5:
            term.meetings[key] = replace(meeting, time=draw.choice(times), room=draw.choice(list(term.rooms)))


def _add_students(draw, term):
    for student in (f"S{number}" for number in range(draw.randint(0, 14))):
        groups = frozenset(
            [] if term.competition else draw.sample(["team", "band"], draw.choice([0, 0, 1, 2]))
        )
        term.students[student] = Student("", draw.choice(["", "art"]), draw.choice([None, 1, 3]), groups)
        for course in draw.sample(list(term.courses), draw.randint(0, len(term.courses))):
            term.requests[RequestKey(student, course)] = draw.choice(["required", "preferred"])
    if draw.random() < 0.3:
        term.enrollments = _enrollments(draw, term)


def _enrollments(draw, term):
    """Some are whole, and some are not."""
    found = {}
    for request in draw.sample(list(term.requests), len(term.requests) // 2):
        own = [key for key in term.sections if key.course == request.course]
        chosen = {term.sections[key].component: key.section for key in draw.sample(own, len(own))}
        found[request] = tuple(sorted(chosen.values()))
    return found


def _add_wishes(draw, term):
    owners = {
        "professor": list(term.professors),
        "course": list(term.courses),
        "class": [str(key) for key in term.sections],
        "department": list(term.departments),
        "room": [str(key) for key in term.rooms],
        "group": ["team", "band"],
        "everyone": [""],
    }
    for kind in draw.choices(list(owners), k=draw.randint(0, 8)):
        wish = Preference(kind, draw.choice(owners[kind]), draw.choice(LEVELS))
        if kind in ("room", "group") or draw.random() < 0.6:
            window = Time(draw.randint(1, 127) | 0b101, 8 * 60, draw.randint(10, 13) * 60)
            wish = replace(wish, time=window if wish.level in ("require", "prefer") else _time(draw))
        else:
            wish = replace(wish, **draw.choice([{"building": "A"}, {"room_type": "CLASS"}]))
        term.preferences.append(wish)
    for kind in draw.choices(list(RULE_ARGUMENTS), k=draw.randint(0, 8)):
        arguments = tuple(
            draw.randint(0, 2) if unit == "count" else draw.choice([0, 12, 60, 120])
            for unit in RULE_ARGUMENTS[kind]
        )
        classes = draw.sample(list(term.sections), draw.randint(1, min(4, len(term.sections))))
        term.rules.append(Rule(kind, tuple(classes), arguments, draw.choice([None, 1, 7, 20])))


def _add_plans(draw, term):
    """Cohorts, policies, reservations, shared limits, and labs that are loaded over their lectures."""
    for code in ("art", "team", "Y1")[: draw.randint(0, 3)]:
        term.cohorts[code] = Cohort(size=draw.choice([None, 4, 25]))
        for course in draw.sample(list(term.courses), draw.randint(1, len(term.courses))):
            priority = draw.choice(["required", "required", "preferred"])
            term.curricula[code, course] = CurriculumEntry(priority, draw.choice([1.0, 1.0, 0.4]))
    for name in "pq"[: draw.randint(0, 2)]:
        window = Time(draw.randint(1, 31), 10 * 60, 12 * 60)
        term.policies.append(Policy(name, draw.choice(["", "U", "X"]), window, draw.choice([0, 0.2, 0.6])))
    for key, section in term.sections.items():
        reserved = frozenset(draw.choice([[], [], [], [], ["art"], ["team", "band"]]))
        shared = draw.choice([None, 1, 2])
        term.sections[key] = replace(section, reserved_for=reserved, cross_list_limit=shared)
    course, time = draw.choice(list(term.courses)), _time(draw)
    for key, meeting in term.meetings.items():
        if key.course == course and draw.random() < 0.6 and not meeting.time:
            term.meetings[key] = replace(meeting, time=time, pin=draw.choice(["", "time"]))
