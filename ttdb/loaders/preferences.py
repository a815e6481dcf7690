"""Readers of preferences and rules."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import get_args

from ttdb.loaders.context import Codes, LoadContext
from ttdb.loaders.findings import quoted
from ttdb.loaders.limits import MAX_RULE_PAIRS
from ttdb.loaders.parsers.places import split_place
from ttdb.loaders.parsers.values import fold, one_of, parse_count, parse_list, parse_rule
from ttdb.loaders.tables import InputRow
from ttdb.loaders.weekly import TimeReader, date_range
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.rules import GROUP_RULES, Preference, PreferenceKind, PreferenceLevel, Rule
from ttdb.model.term import Term
from ttdb.model.times import EVERY_DAY, MINUTES_PER_DAY, Time

_parse_kind: Callable[[str], PreferenceKind] = one_of(
    *get_args(PreferenceKind), also={"instructor": "professor", "section": "class"}
)
_parse_level: Callable[[str], PreferenceLevel] = one_of(
    *get_args(PreferenceLevel), also={"required": "require", "preferred": "prefer"}
)
_NOTATION = {"class": "a class (COURSE/SECTION)", "room": "a room (BUILDING/ROOM)"}


def subjects(term: Term) -> dict[str, Collection[str]]:
    """Whom a preference of each kind may be about. A group may have no members yet."""
    return {
        "professor": term.professors,
        "course": term.courses,
        "class": dict.fromkeys(map(str, term.sections)),
        "department": term.departments,
        "room": dict.fromkeys(map(str, term.rooms)),
    }


def read_preferences(load: LoadContext) -> None:
    reader = _PreferenceReader(load)
    found = []
    for table in load.tables("preferences"):
        times = TimeReader(table, load.mapping)
        found += [reader.read(row, times) for row in table]
    load.term.preferences = list(dict.fromkeys(filter(None, found)))


class _PreferenceReader:
    def __init__(self, load: LoadContext) -> None:
        self._load, self._findings = load, load.findings
        self._subjects = subjects(load.term)
        self._codes = {kind: Codes(known) for kind, known in self._subjects.items()}
        self._groups = Codes({group for student in load.term.students.values() for group in student.groups})
        self._by_name = grouped((fold(each.name), code) for code, each in load.term.professors.items())

    def read(self, row: InputRow, times: TimeReader) -> Preference | None:
        kind, level = row.require("kind", _parse_kind), row.require("level", _parse_level)
        time, place = times.window(row), named_place(self._load, row)
        dates = date_range(row, self._load.dates)
        if not kind or not level:
            return None
        preference = Preference(
            kind, self._who(row, kind), level, time, *place, row.text("room_type"), *dates
        )
        place_field = next((field for field in ("building", "room", "room_type") if row.text(field)), "")
        if not time and not place_field and any(dates):
            return replace(preference, time=Time(EVERY_DAY, 0, MINUTES_PER_DAY))
        if not time and not place_field:
            row.error(
                "days", "is empty, and so is the place. Give days or times, or a building, room or type."
            )
        elif place_field and kind in ("room", "group"):
            row.error(place_field, f"must be empty: a {kind}'s preferences are about time alone.")
        elif place_field and time and level in ("avoid", "never"):
            row.error(
                place_field,
                f"cannot stand beside a time in a row of the level '{level}'. Write one row for the time and "
                "one for the place, or close the room at that time with a row of the kind 'room'.",
            )
        return preference

    def _who(self, row: InputRow, kind: str) -> str:
        if kind == "everyone":
            if fold(row.text("who")) not in ("", "everyone", "all"):
                row.error("who", f"{quoted(row.text('who'))} must be left out where the kind is 'everyone'.")
            return ""
        text = row.need("who")
        if text and kind == "group" and not self._groups.find(text):
            self._findings.warn(f"{row.table.source} names groups that no student is in", quoted(text))
        if not text or kind == "group":
            return self._groups.find(text) or text
        if code := self._codes[kind].find(text):
            return code
        if kind == "professor" and len(named := self._by_name[fold(text)]) == 1:
            return named[0]
        if kind == "room" and (code := self._codes[kind].find(str(split_place(text)))):
            return code
        row.unknown("who", text, _NOTATION.get(kind, f"a {kind}"), self._subjects[kind])
        return text


def named_place(load: LoadContext, row: InputRow) -> tuple[str, str]:
    """The building and the room that a row names. Either may be empty."""
    term, text, room = load.term, row.text("building"), row.text("room")
    if room and not text:
        whole = next((key for key in term.rooms if str(key) == room), None)
        text, room = whole or split_place(room) or (room, room)
    building = Codes(term.buildings).find(text) or "" if text else ""
    if room and RoomKey(building, room) not in term.rooms:
        row.unknown("room", f"{text}/{room}", _NOTATION["room"], [str(key) for key in term.rooms])
    elif text and not building:
        row.unknown("building", text, "a building", term.buildings)
    return building, room


def read_rules(load: LoadContext) -> None:
    sections = {str(key): key for key in load.term.sections}
    codes = Codes(sections)
    meetings = Counter(key.section_key for key in load.term.meetings)
    pairs: dict[Rule, tuple[int, InputRow]] = {}
    for row in load.rows("rules"):
        parsed = row.require("rule", parse_rule)
        weight = None if fold(row.text("weight")) == "required" else row.get("weight", parse_count)
        names = parse_list(row.need("classes"))
        for name in names:
            if not codes.find(name):
                row.unknown("classes", name, _NOTATION["class"], sections)
        if parsed:
            kind, arguments = parsed
            classes = tuple(sections[code] for code in map(codes.find, names) if code)
            if len(names) == 1 and kind not in GROUP_RULES:
                load.findings.warn(
                    f"{row.table.source} has rules between classes that name only one, in rows", row.number
                )
            rule, count = Rule(kind, classes, arguments, weight), sum(meetings[key] for key in classes)
            is_paired = kind not in GROUP_RULES and kind != "BackToBack"
            pairs.setdefault(rule, (is_paired * count * (count - 1) // 2, row))
    load.term.rules = list(pairs)
    if (total := sum(count for count, _ in pairs.values())) > MAX_RULE_PAIRS:
        most, row = max(pairs.values(), key=lambda each: each[0])
        row.refuse(
            "classes",
            f"This rule binds {most:,} pairs of meetings, and all the rules {total:,}. The limit is "
            f"{MAX_RULE_PAIRS:,}. Split it into rules over fewer classes. To spread many classes over the "
            "week, use a policy.",
        )
