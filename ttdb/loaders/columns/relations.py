"""How the columns of a table bear on each other if they hold what a reading says that they do.

Each relation scores a reading on the scale of `likeness`.
"""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from itertools import pairwise
from math import log1p
from statistics import StatisticsError, correlation, median
from typing import NamedTuple

from ttdb.loaders.columns.likeness import LIKENESS, NEVER
from ttdb.loaders.columns.profile import Column, dependence, jaccard, joined
from ttdb.loaders.parsers.courses import split_course
from ttdb.loaders.parsers.dates import DateReader, count_dates, settle_order
from ttdb.loaders.parsers.hours import NOON
from ttdb.loaders.parsers.values import fold

Fields = Mapping[str, Column]

_COURSE = "subject number course course_section"
_TIME = "days monday schedule times start period"


class Relation(NamedTuple):
    # It is scored when all of these are read.
    about: tuple[str, ...]
    # It may look at these too.
    given: tuple[str, ...]
    score: Callable[[Fields], float]


RELATIONS: dict[str, list[Relation]] = {}


def _relation(
    about: str, given: str = "", table: str = "classes"
) -> Callable[[Callable[[Fields], float]], Callable[[Fields], float]]:
    def add(score: Callable[[Fields], float]) -> Callable[[Fields], float]:
        RELATIONS.setdefault(table, []).append(Relation(tuple(about.split()), tuple(given.split()), score))
        return score

    return add


def _between(value: float, low: tuple[float, float], high: tuple[float, float]) -> float:
    """The score on the line between two points of value and score, which is level beyond them."""
    share = min(1, max(0, (value - low[0]) / (high[0] - low[0])))
    return low[1] + share * (high[1] - low[1])


def _determines(
    cause: Sequence[Hashable], effect: Sequence[Hashable], low: tuple[float, float], high: tuple[float, float]
) -> float:
    strength, sureness = dependence(cause, effect) if cause and effect else (0, 0)
    return sureness * _between(strength, low, high)


def _follows(first: Column | None, second: Column, score: float) -> float:
    """Columns that belong together mostly stand together, in their natural order."""
    gap = second.index - first.index if first else 0
    return score * {1: 1, 2: 0.5, 3: 0.3, -1: 0.3}.get(gap, 0)


def _courses(fields: Fields) -> list[Hashable]:
    return _course_cells(*map(fields.get, _COURSE.split()))


@lru_cache(maxsize=32)
def _course_cells(
    subject: Column | None, number: Column | None, course: Column | None, whole: Column | None
) -> list[Hashable]:
    if course:
        # A section may follow a dot.
        return [re.sub(r"(?<=\d{3})\.\d\d?$", "", text) for text in course.cells]
    if number:
        return joined(subject, number)
    return [(cell := split_course(text)) and cell.course for text in whole.cells] if whole else []


def _naming(fields: Fields) -> Column | None:
    return fields.get("course_section") or fields.get("number") or fields.get("course")


def _clock(fields: Fields) -> Column | None:
    return fields.get("schedule") or fields.get("times") or fields.get("start") or fields.get("period")


def _timed_rows(fields: Fields) -> frozenset[int]:
    clock = _clock(fields)
    return (
        frozenset() if not clock else frozenset(clock.clocks) if clock is fields.get("start") else clock.rows
    )


def _clashes(fields: Fields, holder: list[Hashable]) -> tuple[float, float]:
    """How often two courses have one room or person at once, as a share of chance, and how sure that is."""
    if not (clock := _clock(fields)) or not (courses := _courses(fields)) or "monday" in fields:
        return 0, 0
    rows = zip(holder, joined(fields.get("days"), clock), courses, strict=True)
    held = {row for row in rows if all(row)}

    def pairs(keys: list[Hashable]) -> int:
        return sum(count * (count - 1) for count in Counter(keys).values())

    by_chance = pairs([row[0] for row in held]) * pairs([row[1] for row in held]) / max(1, len(held)) ** 2
    return pairs([row[:2] for row in held]) / max(by_chance, 1e-9), by_chance / (by_chance + 10)


# When


@_relation("start end")
def _an_end_follows_its_start(fields: Fields) -> float:
    start, end = fields["start"], fields["end"]
    lengths = [(end.clocks[row] - time) % NOON for row, time in start.clocks.items() if row in end.clocks]
    if not lengths:
        return 0 if start.values and not start.clocks else NEVER
    likely = sum(15 <= length <= 6 * 60 for length in lengths) / len(lengths)
    together = jaccard(frozenset(start.clocks), frozenset(end.clocks))
    is_usual = 30 <= median(lengths) <= 240
    return _between(likely * together, (0.5, -10), (0.9, 3)) + is_usual + _follows(start, end, 1)


@_relation("minutes", "start schedule")
def _a_length_stands_by_its_start(fields: Fields) -> float:
    start, minutes = fields.get("start") or fields.get("schedule"), fields["minutes"]
    if not start or (start is fields.get("schedule") and start.matching(r".*\d\D{0,5}(-|–|to) ?\d.*") > 0.3):
        return NEVER
    covered = len(start.rows & minutes.rows) / max(1, len(start.rows))
    return _between(covered, (0.7, -5), (0.95, 3)) + (abs(start.index - minutes.index) <= 2)


@_relation("period periods")
def _periods_end_within_the_day(fields: Fields) -> float:
    first, count = fields["period"], fields["periods"]
    return _follows(first, count, 1.5) - 0.3 if first.numbers and first.rows <= count.rows else NEVER


@_relation("", "days monday schedule times start period dates")
def _a_time_needs_days(fields: Fields) -> float:
    clock, days, dates = _clock(fields), fields.get("days"), fields.get("dates")
    if not clock:
        return -2 if days else 0
    if "schedule" in fields or "monday" in fields:
        return 4
    if days and LIKENESS["days"](days) == NEVER:
        return -1
    if days:
        together = jaccard(days.rows, _timed_rows(fields))
        return _between(together, (0.3, 0), (0.9, 4)) + (abs(days.index - clock.index) <= 2)
    # The day of the week may be left to a date.
    return 2.5 if dates and dates.share(lambda text: count_dates(text) == 1) > 0.8 else -2


def _dated(*columns: Column) -> list[dict[int, date]]:
    order = settle_order((text for column in columns for text in column.examples), None)
    reader, found = DateReader(order or "dmy", date(2000, 7, 1)), {}
    for text in {text for column in columns for text in column.counts}:
        with suppress(ValueError):
            found[text] = reader.parse(text)
    return [{row: day for row, text in enumerate(each.cells) if (day := found.get(text))} for each in columns]


@_relation("dates", "days monday schedule")
def _one_date_is_on_its_day(fields: Fields) -> float:
    """Tells a meeting's date from an exam's, and from the first of its dates."""
    days, dates = fields.get("days") or fields.get("schedule") or fields.get("monday"), fields["dates"]
    if dates.share(lambda text: count_dates(text) == 1) < 0.5:
        return 0
    if not days:
        return 4 * dates.is_series
    pairs = Counter((days.cells[row][:3], day.weekday()) for row, day in _dated(dates)[0].items())
    agreement = sum(count for _, count in pairs.most_common(len({day for day, _ in pairs}))) / max(
        1, pairs.total()
    )
    return 4 if agreement > 0.9 and dates.is_series else -4


@_relation("start_date end_date")
def _classes_run_for_weeks(fields: Fields) -> float:
    start, end = fields["start_date"], fields["end_date"]
    firsts, lasts = _dated(start, end)
    lengths = [(lasts[row] - first).days for row, first in firsts.items() if row in lasts]
    if not lengths or sum(length < 0 for length in lengths) > len(lengths) / 20:
        return NEVER
    usual = 3 if 28 <= median(lengths) <= 330 else -3
    is_shared = max(start.variety, end.variety) < 0.5
    return usual + is_shared + 2 * (len(lengths) / len(start.cells) - 1) + _follows(start, end, 1)


# Which class


@_relation("", _COURSE)
def _a_class_needs_a_course(fields: Fields) -> float:
    # Tables begin with what a row is about.
    naming = _naming(fields)
    return 4 - 0.1 * min(naming.index, 15) if naming else 0


@_relation("subject number")
def _a_number_follows_its_subject(fields: Fields) -> float:
    subject, number = fields["subject"], fields["number"]
    courses = [course for course in joined(subject, number) if course]
    repeats = len(courses) - len(set(courses))
    neighbours = sum(one == other for one, other in pairwise(courses))
    in_order = _between(neighbours / repeats, (0.4, -0.3), (0.9, 1.2)) if repeats > 1 else 0
    return _follows(subject, number, 3) - 1.5 + in_order - 3 * (number.variety > 0.95 and number.length > 4)


@_relation("subject course", "number")
def _a_course_begins_with_its_subject(fields: Fields) -> float:
    pairs = list(zip(fields["subject"].cells, fields["course"].cells, strict=True))
    is_prefix = sum(course.startswith(subject) for subject, course in pairs) > 0.9 * len(pairs)
    return 0 if is_prefix or "number" in fields else NEVER


@_relation("course course_section")
def _a_section_repeats_its_course(fields: Fields) -> float:
    pairs = list(zip(fields["course"].cells, fields["course_section"].cells, strict=True))
    shared = sum(fold(one)[:4] == fold(other)[:4] for one, other in pairs)
    return -2 if shared > 0.8 * len(pairs) else NEVER


@_relation("title", _COURSE)
def _a_course_has_one_title(fields: Fields) -> float:
    courses, title = _courses(fields), fields["title"]
    one_title = _determines(courses, title.cells, (0.5, -4), (0.9, 2.5))
    its_own = _determines(title.cells, courses, (0.3, -3), (0.75, 1))
    return one_title + its_own + _follows(_naming(fields), title, 1)


@_relation("class_id", f"{_COURSE} title")
def _a_key_is_of_one_course(fields: Fields) -> float:
    key, courses = fields["class_id"], _courses(fields)
    if not courses:
        return NEVER
    of_one_course = _determines(key.cells, courses, (0.8, -8), (0.95, 0.5))
    # A course's own key is the same for all its sections.
    of_one_section = _determines(courses, key.cells, (0.7, 1), (1, -3.5))
    return of_one_course + of_one_section - 6 * (key.distinct < 0.9 * len(set(courses)))


@_relation("section", f"{_COURSE} class_id")
def _sections_are_counted_within_a_course(fields: Fields) -> float:
    section, courses = fields["section"], _courses(fields)
    if not courses or "course_section" in fields:
        return -3
    keys = list(zip(courses, section.cells, strict=True))
    firsts = Counter(dict(reversed(keys)).values())
    starts_alike = sum(count for _, count in firsts.most_common(1 + len(firsts) // 8)) / firsts.total()
    score = _between(starts_alike, (0.15, -1), (0.6, 1)) + _follows(_naming(fields), section, 1.5)
    score += _between(len(set(keys)) / len(keys), (0.3, -1), (0.9, 0.5))
    score += _determines(courses, section.cells, (0.6, 0.5), (1, -1.5))
    if key := fields.get("class_id"):
        both = min(len(set(keys)), key.distinct) / len(set(zip(keys, key.cells, strict=True)))
        score += (
            _between(both, (0.8, -5), (0.98, 1)) * max(0, 1 - len(set(courses)) / (key.distinct + 1)) ** 0.3
        )
    return score


@_relation("term", _COURSE)
def _a_term_is_no_part_of_a_course(fields: Fields) -> float:
    term = fields["term"]
    return -4 if term.distinct > 1 and term.variety > 0.3 else 0


# Where


@_relation("room", f"building title {_COURSE} {_TIME}")
def _a_room_holds_one_class_at_a_time(fields: Fields) -> float:
    room, clock = fields["room"], _clock(fields)
    rooms = joined(fields.get("building"), room)
    rate, sureness = _clashes(fields, rooms)
    score = sureness * _between(rate, (0.4, 2), (0.9, -3))
    # A column that goes one to one with the course is the course again.
    is_mutual = dependence(_courses(fields) or rooms, rooms)[0] > 0.9
    score += _determines(rooms, _courses(fields), (0.6, 0.5), (1, -5 if is_mutual else -1.5))
    if clock:
        timed = _timed_rows(fields)
        # A class with no time seldom has a room.
        if untimed := len(clock.cells) - len(timed):
            placed = len(room.rows - timed) / untimed
            score += untimed / (untimed + 1) * _between(placed, (0.3, 2), (1, -1))
        first = fields.get("building", room).index
        score += 0.7 * (-3 <= first - clock.index <= 5)
        score += _between(len(room.rows & timed) / max(1, len(timed)), (0.05, -3), (0.5, 1))
    return score


@_relation("building room")
@_relation("building room", table="rooms")
def _a_room_is_in_one_building(fields: Fields) -> float:
    building, room = fields["building"], fields["room"]
    if building.distinct > room.distinct + 2:
        return NEVER
    if room.matching(r"[^\W\d_]{2}.*\d.*") > 0.5:
        return -3  # the room's cell names the building
    shared = max(jaccard(building.rows, room.rows), jaccard(building.written_rows, room.written_rows))
    together = _between(shared, (0.7, -3), (0.95, 1 if room.filled < 0.95 else 0))
    is_bare = room.length <= 5
    one_building = _determines(room.cells, building.cells, (0, -1), (0.8, 1.5 if is_bare else 0.7))
    return together + one_building + _follows(building, room, 3 if is_bare else 1)


@_relation("room_capacity", "building room")
def _a_room_has_one_capacity(fields: Fields) -> float:
    if "room" not in fields:
        return NEVER
    rooms, capacity = joined(fields.get("building"), fields["room"]), fields["room_capacity"]
    strength, sureness = dependence(rooms, capacity.cells)
    is_with_room = jaccard(capacity.rows, fields["room"].rows) > 0.7
    return 7 * sureness**3 * is_with_room + _follows(fields["room"], capacity, 0.5) if strength > 0.97 else -3


@_relation("room", "building", table="rooms")
def _a_room_is_listed_once(fields: Fields) -> float:
    rooms = joined(fields.get("building"), fields["room"])
    return _between(len(set(rooms)) / len(rooms), (0.6, -3), (0.95, 7))


# Who


def _teaches_like_a_person(fields: Fields, people: list[Hashable]) -> float:
    rate, sureness = _clashes(fields, people)
    score = 0.7 + sureness * _between(rate, (0.6, 1), (1.2, -1.5))
    # What a course always has, or a room, is its department or its building.
    score += _determines(_courses(fields), people, (0.85, 0.7), (1, -0.7))
    if room := fields.get("room"):
        score += _determines(joined(fields.get("building"), room), people, (0.8, 0), (0.98, -2))
    return score


@_relation("professors", f"building room {_COURSE} {_TIME}")
def _a_professor_is_in_one_place(fields: Fields) -> float:
    return _teaches_like_a_person(fields, joined(fields["professors"]))


@_relation("last_name first_name", f"building room {_COURSE} {_TIME}")
def _two_names_make_a_person(fields: Fields) -> float:
    last, first = fields["last_name"], fields["first_name"]
    if abs(last.index - first.index) > 1 or jaccard(last.rows, first.rows) < 0.8:
        return NEVER
    score = _determines(last.cells, first.cells, (0.3, -3), (0.7, 2)) + 0.2 * (
        last.distinct >= first.distinct
    )
    return score + _teaches_like_a_person(fields, joined(first, last))


def _identifies(fields: Fields, key: Column) -> float:
    if not (names := fields.get("professors") or fields.get("last_name")):
        return 0
    one_name = _determines(key.cells, names.cells, (0.6, -5), (0.9, 3))
    return one_name + _determines(names.cells, key.cells, (0.6, -5), (0.9, 2.5))


@_relation("professor_id", "professors last_name")
def _an_id_has_one_name(fields: Fields) -> float:
    return _identifies(fields, fields["professor_id"])


@_relation("professor_email", "professors last_name")
def _an_address_has_one_name(fields: Fields) -> float:
    return _identifies(fields, fields["professor_email"]) / 2


# How many


def _pairs(one: Column, other: Column) -> list[tuple[int, int]]:
    return [(number, other.numbers[row]) for row, number in one.numbers.items() if row in other.numbers]


def _within(part: Column, whole: Column) -> float:
    """Scores a count that is mostly at or below another."""
    if not (pairs := _pairs(part, whole)):
        return NEVER
    # A few rows prove less.
    below = (sum(one <= other for one, other in pairs) + 2) / (len(pairs) + 2)
    return (
        _between(below, (0.45, -4), (0.8, 0.7))
        + 0.5 * (abs(part.index - whole.index) <= 2)
        + _between(jaccard(part.written_rows, whole.written_rows), (0.4, -3), (0.8, 0))
    )


@_relation("limit enrolled")
def _enrolled_is_within_the_limit(fields: Fields) -> float:
    limit, enrolled = fields["limit"], fields["enrolled"]
    pairs, score = _pairs(enrolled, limit), _within(enrolled, limit)
    with suppress(StatisticsError):
        together = correlation(*([log1p(max(0, pair[side])) for pair in pairs] for side in (0, 1)))
        score += len(pairs) / (len(pairs) + 15) * _between(together, (0, -1.5), (0.6, 1.5))
    # A waiting list is far shorter than the class.
    return score + _between(enrolled.quantile(0.6) / max(1, limit.quantile(0.6)), (0.1, -2), (0.5, 0.3))


@_relation("seats_left", "limit enrolled")
def _seats_add_up(fields: Fields) -> float:
    left, limit, enrolled = fields["seats_left"], fields.get("limit"), fields.get("enrolled")
    if not (limit and enrolled):
        return _within(left, limit) + 1 if limit else 0
    rows = left.numbers.keys() & limit.numbers.keys() & enrolled.numbers.keys()
    rest = {row: limit.numbers[row] - enrolled.numbers[row] for row in rows}
    exact = sum(left.numbers[row] in (rest[row], max(0, rest[row])) for row in rows) / max(1, len(rows))
    # The sum is the same either way round, and enrolled usually comes first.
    return (
        _between(exact, (0.6, -6), (0.9, 7)) + 0.7 * (enrolled.index < left.index) - 4 * (left.distinct < 2)
    )


@_relation("", "limit enrolled seats_taken")
def _a_class_has_a_size(fields: Fields) -> float:
    return 1.2 * any(field in fields for field in ("limit", "enrolled", "seats_taken"))


def _varies_by_section(fields: Fields, size: Column) -> float:
    """Hours and credits belong to the course."""
    return _determines(_courses(fields), size.cells, (0.93, 0.3), (1, -1.3))


@_relation("limit", _COURSE)
def _limits_vary(fields: Fields) -> float:
    return _varies_by_section(fields, fields["limit"])


@_relation("enrolled", _COURSE)
def _enrollments_vary(fields: Fields) -> float:
    return 1.5 * _varies_by_section(fields, fields["enrolled"])
