"""Readers of the tables that describe final examinations."""

from collections.abc import Callable, Collection
from itertools import pairwise
from typing import get_args

from ttdb.loaders.context import Codes, LoadContext, put
from ttdb.loaders.findings import quoted
from ttdb.loaders.parsers.hours import HourReader, parse_clock
from ttdb.loaders.parsers.lengths import duration_unit, parse_duration
from ttdb.loaders.parsers.values import fold, one_of, parse_count, parse_list
from ttdb.loaders.preferences import named_place
from ttdb.loaders.tables import InputRow
from ttdb.loaders.weekly import TimeReader
from ttdb.model.exams import OTHER_LECTURES, Exam, ExamPeriod, ExamRoomUse, ExamRule, ExamRuleKind
from ttdb.model.keys import RoomKey
from ttdb.model.term import NO_ROOM

_SPACINGS = {"normal": 1, "regular": 1, "standard": 1, "spaced": 2, "exam": 2, "alternate": 2}
_WIDEST_SPACING = 9
_A_CLASS = "a course or a class (COURSE/SECTION)"
_parse_kind: Callable[[str], ExamRuleKind] = one_of(
    *get_args(ExamRuleKind), also={"before": "order", "sametime": "together", "exclusive": "alone"}
)


def read_exam_periods(load: LoadContext) -> None:
    periods = load.term.exam_periods
    for table in load.tables("exam_periods"):
        times = TimeReader(table, load.mapping)
        for row in table:
            given = [row.need(field) for field in (("times",) if table.has("times") else ("start", "end"))]
            day, errors = row.require("date", load.dates.parse), table.error_count
            time, penalty = times.window(row), row.get("penalty", parse_count) or 0
            if not (day and time and all(given)) or table.error_count > errors:
                continue
            period = ExamPeriod(day, time.start, time.end)
            if other := next((each for each in periods if each != period and _overlap(each, period)), None):
                row.error("start", f"{period} overlaps {other}. Exam periods must follow one another.")
            elif periods.setdefault(period, penalty) != penalty:
                row.error("penalty", f"{period} is also on an earlier row, with another. Keep one of them.")


def check_added_periods(load: LoadContext) -> None:
    """Refuses a period that `--add` has put over a stored one."""
    periods = sorted(load.term.exam_periods)
    for table in load.tables("exam_periods")[:1]:
        for one, other in pairwise(periods):
            if _overlap(one, other):
                load.findings.error(table.source, f"{one} overlaps {other}. Load all periods, without --add.")


def _overlap(one: ExamPeriod, other: ExamPeriod) -> bool:
    return one.day == other.day and one.start < other.end and other.start < one.end


def read_exam_rooms(load: LoadContext) -> None:
    for row in load.rows("exam_rooms"):
        use = ExamRoomUse(row.get("capacity", parse_count), row.get("penalty", parse_count) or 0)
        if row.need("room"):
            put(row, "room", load.term.exam_rooms, RoomKey(*named_place(load, row)), use)


def read_exams(load: LoadContext) -> None:
    term = load.term
    known = dict.fromkeys([*term.courses, *map(str, term.sections), OTHER_LECTURES])
    codes, types = Codes(known), {NO_ROOM, *(room.type.casefold() for room in term.rooms.values())}
    unit = duration_unit(
        text for table in load.tables("exams") for text in table.values("minutes") if text != "0"
    )
    for row in load.rows("exams"):
        code, room_type = row.need("exam"), row.text("room_type")
        classes = _named(row, "classes", codes, known, _A_CLASS)
        if OTHER_LECTURES in classes and len(classes) > 1:
            row.error("classes", f"has {OTHER_LECTURES} among others. Give it a row of its own.")
        if room_type and room_type.casefold() not in types:
            row.warn("no room has the type that these exams ask for", f"{code} ({room_type})")
        minutes = row.get("minutes", lambda text: _parse_length(text, unit))
        exam = Exam(classes, minutes, room_type, row.get("seating", _parse_seating) or 1)
        if code and classes:
            put(row, "exam", term.exams, code, exam)


def read_exam_rules(load: LoadContext) -> None:
    term, rules = load.term, []
    known = dict.fromkeys([*term.exams, *term.courses, *map(str, term.sections)])
    rooms = {str(key): key for key in term.rooms}
    codes, room_codes = Codes(known), Codes(rooms)
    for table in load.tables("exam_rules"):
        hours = HourReader(table.values("start"))
        for row in table:
            kind, start = row.require("rule", _parse_kind), row.get("start", parse_clock)
            named = _named(row, "exams", codes, known, f"an exam, {_A_CLASS}")
            places = (
                _named(row, "rooms", room_codes, rooms, "a room (BUILDING/ROOM)") if row.text("rooms") else ()
            )
            day = row.get("date", load.dates.parse)
            if kind:
                minute = hours.start(start) if start else None
                rules.append(ExamRule(kind, named, day, minute, tuple(rooms[name] for name in places)))
                _check_rule(load, row, rules[-1])
    term.exam_rules = list(dict.fromkeys(rules))


def _check_rule(load: LoadContext, row: InputRow, rule: ExamRule) -> None:
    given = [field for field in ("date", "start", "rooms") if row.text(field)]
    periods = load.term.exam_periods
    if rule.kind not in ("pin", "never"):
        for field in given:
            row.error(field, f"must be empty in a rule '{rule.kind}'. Put it in a row of the rule 'pin'.")
    elif not given:
        row.error("date", f"is empty, and so are the start and the rooms. '{rule.kind}' needs one of them.")
    elif rule.kind == "never" and rule.rooms and rule.names_time:
        row.error("rooms", "cannot stand beside a time in a rule 'never'. Write one row for each.")
    elif rule.names_time and periods and not any(map(rule.covers, periods)):
        when = " ".join(filter(None, (row.text("date"), row.text("start"))))
        row.error(given[0], f"no exam period starts at {quoted(when)}. Mend it, or add that period.")


def _named(row: InputRow, field: str, codes: Codes, known: Collection[str], kind: str) -> tuple[str, ...]:
    """The codes that a cell lists, as their own table spells them."""
    text = row.need(field)
    names = (text,) if codes.find(text) else parse_list(text)
    for name in names:
        if not codes.find(name):
            row.unknown(field, name, kind, known)
    if text and not names:
        row.error(field, f"{quoted(text)} names nothing. Write {kind}.")
    return tuple(dict.fromkeys(filter(None, map(codes.find, names))))


def _parse_length(text: str, unit: int) -> int | None:
    return 0 if fold(text) == "0" else parse_duration(text, unit)


def _parse_seating(text: str) -> int | None:
    if fold(text) in _SPACINGS:
        return _SPACINGS[fold(text)]
    if text.isascii() and text.isdigit() and len(text) == 1 and int(text):
        return int(text)
    raise ValueError(f"is not normal, spaced, or the seats that each student takes, up to {_WIDEST_SPACING}.")
