"""What each form asks. A field is a column of the table that a load reads, so the same reader checks it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

FormName = Literal["rooms", "wishes", "rules", "policies", "closures", "bookings"]


@dataclass(frozen=True, slots=True)
class FormField:
    name: str
    label: str
    control: Literal["text", "lines", "number", "time", "date", "days", "choice"] = "text"
    hint: str = ""
    is_required: bool = False
    # The text of each value of a choice.
    options: Mapping[str, str] = field(default_factory=dict)
    # Which of the term's codes are offered: a key of `listing.suggestions`.
    codes: str = ""


@dataclass(frozen=True, slots=True)
class TableForm:
    name: FormName
    # The table that holds its rows.
    table: str
    noun: str
    about: str
    fields: tuple[FormField, ...]


_DAYS = FormField("days", "Days", "days", "With none, every day.")
_WINDOW = (
    _DAYS,
    FormField("start", "From", "time", "Empty is the start of the day."),
    FormField("end", "Until", "time", "Empty is the end of the day."),
)
_ROOM = FormField("room", "Room", hint="BUILDING/ROOM", is_required=True, codes="room")
_DATES = (
    FormField("start_date", "First date", "date", is_required=True),
    FormField("end_date", "Last date", "date", "Empty for one date."),
)
LEVELS = {"prefer": "Prefers", "avoid": "Would rather avoid", "require": "Must have", "never": "Never"}
_KINDS = {
    "professor": "A professor",
    "class": "A class",
    "course": "A course",
    "department": "A department",
    "room": "A room",
    "group": "A group of students",
    "everyone": "Everyone",
}
RULES = {
    "NotOverlap": "Never at once",
    "SameAttendees": "Never at once, with time to walk",
    "Overlap": "At once",
    "SameStart": "Start at the same hour",
    "SameTime": "At the same hours",
    "DifferentTime": "At different hours",
    "SameDays": "On the same days",
    "DifferentDays": "On different days",
    "SameWeeks": "In the same weeks",
    "DifferentWeeks": "In different weeks",
    "SameRoom": "In the same room",
    "DifferentRoom": "In different rooms",
    "Precedence": "In this order in the week",
    "BackToBack": "Back to back, in this order",
    "WorkDay": "Within N minutes on a day",
    "MinGap": "At least N minutes apart",
    "MaxDays": "On at most N days",
    "MaxDayLoad": "At most N minutes a day",
    "MaxBreaks": "At most N breaks a day of over M minutes",
    "MaxBlock": "At most N minutes without a break of over M",
}

_ALL = (
    TableForm(
        "rooms",
        "rooms",
        "room",
        "What each room holds and has.",
        (
            FormField("building", "Building", is_required=True, codes="building"),
            FormField("room", "Room", is_required=True),
            FormField("capacity", "Seats", "number"),
            FormField("type", "Type", codes="room_type"),
            FormField("features", "Features", hint="With ; between them."),
            FormField("department", "Kept for", hint="A department. Empty is anyone.", codes="department"),
            FormField("part_of", "Part of", hint="A room of the same building."),
            FormField("setup_minutes", "Set-up minutes", "number", "Kept free between two uses."),
        ),
    ),
    TableForm(
        "wishes",
        "preferences",
        "wish",
        "Times and places that someone prefers, avoids, must have or can never have.",
        (
            FormField("kind", "Whose", "choice", options=_KINDS),
            FormField("who", "Who", hint="A code, or a professor's name.", codes="kind"),
            FormField("level", "Wish", "choice", options=LEVELS),
            *_WINDOW,
            FormField("start_date", "First date", "date", "Empty is the term's."),
            FormField("end_date", "Last date", "date", "Empty is the term's."),
            FormField("weeks", "Weeks", hint="Such as 1-7;9. Empty is all."),
            FormField("building", "Building", codes="building"),
            FormField("room", "Room", hint="Within that building."),
            FormField("room_type", "Type of room", codes="room_type"),
        ),
    ),
    TableForm(
        "rules",
        "rules",
        "rule",
        "How classes must stand to each other.",
        (
            FormField("rule", "Rule", "choice", options=RULES),
            FormField("numbers", "N, or N and M", hint="If the rule has them: 30, or 2,15."),
            FormField("weight", "Weight", "number", "Empty if it must always hold."),
            FormField("classes", "Classes", "lines", "COURSE/SECTION, one on each line.", True),
        ),
    ),
    TableForm(
        "policies",
        "policies",
        "policy",
        "Limits on the share of a department's classes in a window, such as prime time.",
        (
            FormField("policy", "Name", is_required=True),
            FormField("department", "Department", hint="Empty is each department.", codes="department"),
            FormField("max_share", "At most", hint="A share, such as 60%.", is_required=True),
            *_WINDOW,
        ),
    ),
    TableForm(
        "closures",
        "preferences",
        "closure",
        "Rooms that are shut on some dates. A repair finds their classes other rooms for those dates.",
        (_ROOM, *_DATES, *_WINDOW),
    ),
    TableForm(
        "bookings",
        "bookings",
        "booking",
        "Uses of a room that are no class. Only a free room can be booked.",
        (
            FormField("title", "For", is_required=True),
            _ROOM,
            *_DATES,
            _DAYS,
            FormField("start", "From", "time", is_required=True),
            FormField("end", "Until", "time", is_required=True),
        ),
    ),
)
FORMS = {form.name: form for form in _ALL}
