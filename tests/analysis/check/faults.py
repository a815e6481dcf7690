"""Terms that each have one thing wrong, and what `check` and `solve` should say of it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from tests.builders import add_class, add_room, add_student, at, new_term, room_key
from ttdb.model.keys import SectionKey
from ttdb.model.planning import Cohort, CurriculumEntry, Policy
from ttdb.model.rules import Preference, Rule
from ttdb.model.term import Department, Pin

TIMES = [f"MWF {hour:02}:00-{hour:02}:50" for hour in range(8, 14)]
NINE = at(TIMES[1])


class Fault(NamedTuple):
    add: Callable
    kind: str
    message: str
    unplaced: int
    tolerated: int

    def term(self):
        term = sound_term()
        self.add(term)
        return term


FAULTS = {}


def fault(kind, message, unplaced, tolerated=0):
    return lambda add: FAULTS.setdefault(add.__name__, Fault(add, kind, message, unplaced, tolerated))


def sound_term():
    term = new_term()
    add_room(term, "H/1", 30)
    add_room(term, "H/2", 40)
    add_class(term, "FINE/1", ["TR 09:00-10:15"], professors=("Other",))
    add_student(term, "S", ["FINE"])
    return term


@fault("no_room", "A/1: no room suits it. The nearest miss: H/2 seats 40, and it needs 41.", 1)
def too_large(term):
    add_class(term, "A/1", TIMES, limit=41)


@fault("no_date", "A/1 never meets at MWF 09:00-09:50 weeks 21: no such day falls within its dates", 0)
def after_the_last_week(term):
    add_class(term, "A/1", time=NINE._replace(weeks=1 << 20))


@fault("pin_clash", "the rooms share their floor", 1)
def pinned_to_a_hall_and_its_half(term):
    add_room(term, "H/2a", part_of="2")
    add_class(term, "A/1", time=NINE, room=room_key("H/2"), pin="time")
    add_class(term, "B/1", time=NINE, pin="time")
    term.pins = {
        key: Pin(None, room_key(room))
        for key, room in zip(list(term.meetings)[1:], ("H/2", "H/2a"), strict=True)
    }


@fault("no_room", "H/1 lacks piano", 1)
def missing_feature(term):
    add_class(term, "A/1", TIMES, features=frozenset({"piano"}))


@fault("no_room", "H/1 seats 30, and it needs 35", 0, tolerated=1)
def pinned_to_a_small_room(term):
    add_class(term, "A/1", limit=35, time=NINE, room=room_key("H/1"), pin="both")


@fault("no_time", "A/1 has no legal time: the 'never' preference of professor P rules out", 1)
def professor_never_free(term):
    add_class(term, "A/1", TIMES, professors=("P",))
    term.preferences.append(Preference("professor", "P", "never", at("F 00:00-24:00")))


@fault("no_time", "every room that it may use (H/2) is closed or taken at all its 6 times", 1)
def only_room_closed(term):
    add_class(term, "A/1", TIMES, limit=35)
    term.preferences.append(Preference("room", "H/2", "never", at("M 00:00-24:00")))


@fault(
    "pin_clash",
    "A/1 is pinned at MWF 09:00-09:50 in H/1 and B/1 is pinned at MWF 09:00-09:50",
    0,
    tolerated=1,
)
def pinned_to_one_room(term):
    for name in ("A/1", "B/1"):
        add_class(term, name, time=NINE, room=room_key("H/1"), pin="both")


@fault("pin_clash", "but P teaches both", 1)
def one_professor_pinned_twice(term):
    for name in ("A/1", "B/1"):
        term.pins[add_class(term, name, TIMES, professors=("P",))] = Pin(NINE, None)


@fault("pin_clash", "there is no time to walk", 1)
def pinned_too_far_apart(term):
    add_room(term, "FAR/1")
    term.distances["H", "FAR"] = 25
    for name, time, room in (("A/1", TIMES[0], "H/1"), ("B/1", TIMES[1], "FAR/1")):
        term.pins[add_class(term, name, TIMES, professors=("P",))] = Pin(at(time), room_key(room))


@fault("empty_pin", "A/1 has the pin 'both', but no time or room.", 0)
def pinned_to_nothing(term):
    add_class(term, "A/1", TIMES, pin="both")


@fault("rule_conflict", "the rule SameDays binds them", 1)
def rule_that_cannot_hold(term):
    add_class(term, "A/1", TIMES)
    add_class(term, "B/1", ["TR 13:00-14:15"])
    term.rules.append(Rule("SameDays", (SectionKey("A", "1"), SectionKey("B", "1"))))


@fault("professor_shortage", "P has 7 meetings, and free times for at most 6 of them: A/0, A/1", 1)
def seven_classes_in_six_times(term):
    for number in range(7):
        add_class(term, f"A/{number}", TIMES, professors=("P",))


@fault("professor_shortage", "P has 3 meetings, and free times for at most 2 of them", 1)
def professor_away_in_the_morning(term):
    for number in range(3):
        add_class(term, f"A/{number}", TIMES, professors=("P",))
    add_class(term, "B/1", ["TR 13:00-14:15", "TR 15:00-16:15"], professors=("P",))
    term.preferences.append(Preference("professor", "P", "never", at("MTWRF 00:00-12:00")))


@fault("room_shortage", "8 meetings need H/2 for 20 hours a week, and at most 6 of them fit", 2)
def too_few_large_rooms(term):
    for number in range(8):
        add_class(term, f"A/{number}", TIMES, limit=35)


@fault("room_shortage", "4 meetings need one of 2 rooms of the type lab with 24 seats or more", 1)
def too_few_open_labs(term):
    for name in ("LAB/1", "LAB/2"):
        add_room(term, name, 24, type="lab")
    for number in range(4):
        add_class(term, f"A/{number}", ["M 13:00-16:00", "W 13:00-16:00"], room_type="lab")
    term.preferences.append(Preference("room", "LAB/2", "never", at("W 12:00-18:00")))


@fault("seat_shortage", "A has 3 requests and 2 seats in its lab sections.", 0)
def too_few_seats(term):
    add_class(term, "A/1", TIMES)
    add_class(term, "A/L", TIMES, component="lab", limit=2)
    for student in "XYZ":
        add_student(term, student, ["A"])


@fault("seat_shortage", "A has 2 requests from students to whom 1 seat is open.", 0)
def seats_reserved_for_others(term):
    add_class(term, "A/1", TIMES, limit=1)
    key = add_class(term, "A/2", TIMES).section_key
    term.sections[key] = replace(term.sections[key], reserved_for=frozenset(["honors"]))
    for student in "XY":
        add_student(term, student, ["A"])


@fault("seat_shortage", "A/1 + B/1 have 4 requests and share 3 seats.", 0)
def shared_limit_too_low(term):
    for course in "AB":
        key = add_class(term, f"{course}/1", TIMES, cross_list="x").section_key
        term.sections[key] = replace(term.sections[key], cross_list_limit=3)
        for number in range(2):
            add_student(term, f"{course}{number}", [course])


@fault("cohort_conflict", "Y1 requires A, B and C, which clash whatever times and sections they have.", 0)
def three_required_courses_in_two_times(term):
    term.cohorts["Y1"] = Cohort()
    for course in "ABC":
        add_class(term, f"{course}/1", TIMES[:2])
    term.curricula = {("Y1", course): CurriculumEntry() for course in term.courses}


@fault("policy_conflict", "Those with no time outside it are 1.", 0)
def policy_against_an_only_time(term):
    term.policies.append(Policy("mornings", "", at("MTWRF 08:00-12:00"), 0.5))


@fault("department_loop", "The parent of X is Y, whose parent is X.", 0)
def departments_in_a_loop(term):
    term.departments = {"A": Department(parent="X"), "X": Department(parent="Y"), "Y": Department(parent="X")}
    term.courses["FINE"] = replace(term.courses["FINE"], department="A")


@fault("parent_loop", "The parent of A/1 is A/L, whose parent is A/1.", 0)
def parents_in_a_loop(term):
    add_class(term, "A/1", TIMES, parent="L")
    add_class(term, "A/L", TIMES, component="lab", parent="1")
    add_student(term, "X", ["A"])


@fault("parent_loop", "A/1 is its own parent.", 0)
def own_parent(term):
    add_class(term, "A/1", TIMES, parent="1")
    add_student(term, "X", ["A"])


@fault("wrong_parent", "A/2 has the same component as its parent, A/1", 0)
def parent_of_the_same_component(term):
    add_class(term, "A/1", TIMES)
    add_class(term, "A/2", TIMES, parent="1")
    add_student(term, "X", ["A"])


@fault("double_booking", "A/1 meets MWF 09:00-09:50 in H/1, but B/1 has H/1 at MWF 09:00-09:50.", 0)
def double_booked(term):
    for name in ("A/1", "B/1"):
        add_class(term, name, time=NINE, room=room_key("H/1"))
