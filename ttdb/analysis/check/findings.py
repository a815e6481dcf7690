"""The kinds of thing that a check finds, and what to do about each."""

from collections.abc import Iterable
from typing import NamedTuple


class Finding(NamedTuple):
    # A key of KINDS.
    kind: str
    message: str


class FindingKind(NamedTuple):
    heading: str
    advice: str
    is_problem: bool = True


KINDS = {
    "unreadable": FindingKind(
        "Cells that the last load could not read",
        "Have each corrected in the student system, or in the file, and load it again.",
    ),
    "no_room": FindingKind(
        "Classes that no room can hold",
        "Lower the class's limit, split it, ask for another type of room or fewer features, or correct the "
        "list of rooms. Cross-listed limits add up. A class that needs no room has the room type 'none'.",
    ),
    "no_time": FindingKind(
        "Meetings with no legal time",
        "Give the meeting a pattern with more times, change its pin, or soften the preference from 'never' "
        "to 'avoid' or from 'require' to 'prefer'.",
    ),
    "no_date": FindingKind(
        "Meetings that never take place",
        "Correct the meeting's days, weeks or dates. If a holiday has another weekday's classes, give that "
        "day's letter in the column 'follows' of the table of holidays.",
    ),
    "pin_clash": FindingKind("Pins that clash", "Unpin one of the two, or pin it to another time or room."),
    "empty_pin": FindingKind(
        "Pins with nothing to pin to",
        "Fill in the time or the room in the table of classes, or change the column 'pin'. Until then, that "
        "part of the pin is ignored.",
    ),
    "rule_conflict": FindingKind(
        "Pairs that cannot both be placed",
        "Give one of the two more times or rooms, or change what binds them. A rule with a weight may be "
        "broken.",
    ),
    "professor_shortage": FindingKind(
        "Professors with more classes than free times",
        "Give a class to someone else, allow the classes more times, or soften the professor's 'never' and "
        "'require' preferences. Classes that are taught together need the same cross_list label.",
    ),
    "room_shortage": FindingKind(
        "Rooms in more demand than they have hours",
        "Allow these classes more times, lower some limits so that smaller rooms will do, or add a room.",
    ),
    "seat_shortage": FindingKind(
        "Courses with more requests than seats",
        "Raise a limit or add a section. Otherwise some of the requests will not be met.",
    ),
    "cohort_conflict": FindingKind(
        "Cohorts whose required courses must clash",
        "Unpin one of the classes, allow it more times, add a section, or make a course 'preferred' in the "
        "table of curricula.",
    ),
    "policy_conflict": FindingKind(
        "Policies that a department cannot keep to",
        "Unpin some of its classes, allow them times outside the window, or raise the policy's max_share.",
    ),
    "department_loop": FindingKind(
        "Departments that include each other",
        "In the table of departments, empty the parent of the one that is at the top.",
    ),
    "parent_loop": FindingKind(
        "Sections that are their own parents",
        "In the table of classes, empty the parent of the main section, such as the lecture.",
    ),
    "wrong_parent": FindingKind(
        "Sections that no student can join",
        "In the table of classes, give the section a component of its own, such as 'lab', or another parent.",
    ),
    "double_booking": FindingKind(
        "Double bookings in the schedule as loaded",
        "If the two are taught together, give them the same cross_list label. If they take turns, give each "
        "its own dates. Otherwise `ttdb solve` will move one of them if it can.",
    ),
    "term_clash": FindingKind(
        "Rooms and professors that another term has at the same time",
        "A repair of either term keeps clear of the other's published version. If the two are one class, "
        "give it the same course, section and dates in both. For a date or two, use `ttdb move --on`.",
    ),
    "booking_clash": FindingKind(
        "Bookings that clash",
        "Move or cancel the booking, or move the class on those dates with `ttdb move --on`. Otherwise a "
        "repair moves the class for the whole term.",
    ),
    "closed_room": FindingKind(
        "Classes that are left in a closed room",
        "No other room was free. Give those dates another time with `ttdb move --on`, or use `ttdb cancel`.",
    ),
    "date_clash": FindingKind(
        "Moved dates that clash",
        "Move the date again with `ttdb move --on`, or put it back with `ttdb restore`.",
    ),
    "to_relocate": FindingKind(
        "Classes in a room that is closed on some dates",
        "A repair, `ttdb solve --from`, gives just those dates another room.",
        is_problem=False,
    ),
    "forced_date": FindingKind(
        "Dates that were moved in spite of a conflict", "`ttdb restore` puts one back.", is_problem=False
    ),
    "must_change": FindingKind(
        "Other rules that the schedule as loaded breaks",
        "`ttdb solve` will change these if it can. If one is right as it is, correct the room, pattern, "
        "limit or rule, or accept it with `ttdb move CLASS --force`. If only a limit is too large for its "
        "room, see room_must_hold under [solve] in ttdb.toml.",
        is_problem=False,
    ),
    "exempt_professor": FindingKind(
        "Pairs of one professor's classes that may be held at once",
        "They clash in the schedule as loaded or in the template, which is taken as meant. If it is a slip, "
        "correct it there. To allow none, set exempt_existing_clashes = false under [solve] in ttdb.toml.",
        is_problem=False,
    ),
    "exempt_course": FindingKind(
        "Pairs of one course's meetings that may be held at once",
        "They overlap in the schedule as loaded or in the template, as when a section uses two rooms, which "
        "is taken as meant. If it is a slip, correct it there.",
        is_problem=False,
    ),
    "cohort_clash": FindingKind(
        "Cohorts with clashes at the times as loaded",
        "`ttdb solve` will part these classes if it can, and report those that it could not.",
        is_problem=False,
    ),
    "cohort_seats": FindingKind(
        "Cohorts that are larger than a required course",
        "Raise a limit or add a section, or correct the cohort's size or its share in the course.",
        is_problem=False,
    ),
    "over_policy": FindingKind(
        "Departments over a policy at the times as loaded",
        "`ttdb solve` will move classes out of the window if it can.",
        is_problem=False,
    ),
    "within_policy": FindingKind(
        "Departments within a policy at the times as loaded",
        "Classes that have no time yet are not in the window. `ttdb solve` keeps to the policy if it can.",
        is_problem=False,
    ),
    "max_classes": FindingKind(
        "Professors over their max_classes",
        "Their classes are scheduled all the same. Give a class to someone else, or raise max_classes.",
        is_problem=False,
    ),
    "expected_demand": FindingKind(
        "Courses that may be short of seats",
        "These counts include anonymous demand from an earlier term. Loading real requests replaces it.",
        is_problem=False,
    ),
    "ineligible": FindingKind(
        "Requests from students who are not eligible",
        "They will not be met. To allow one, load it as an enrollment, or change the course's min_level or "
        "majors.",
        is_problem=False,
    ),
    "to_be_arranged": FindingKind(
        "Meetings to be arranged",
        "They are kept and listed, but not placed. To have one placed, give it a time, or a pattern such as "
        "3x50.",
        is_problem=False,
    ),
}


def listed(things: Iterable[object], most: int = 8) -> str:
    """A list in words: `A, B and C`, or `A, B and 5 more`."""
    names = [str(thing) for thing in things]
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
