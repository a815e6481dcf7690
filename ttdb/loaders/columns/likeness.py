"""How much a column's values, by themselves, look like those of each field.

A score is roughly the log of the odds against leaving the column out: 5 is unmistakable, 0 needs a heading or
a relation to other columns to decide it, and `NEVER` rules the field out.
"""

import re
from collections.abc import Callable

from ttdb.loaders.columns.evidence import is_course_and_section, is_delivery, is_schedule
from ttdb.loaders.columns.profile import Column
from ttdb.loaders.parsers.courses import split_course
from ttdb.loaders.parsers.dates import count_dates, season_of
from ttdb.loaders.parsers.days import are_days, looks_like_days
from ttdb.loaders.parsers.hours import RANGE, parse_clock
from ttdb.loaders.parsers.placeholders import is_nowhere
from ttdb.loaders.parsers.places import split_place
from ttdb.loaders.parsers.schedules import are_schedules
from ttdb.loaders.parsers.weeks import looks_like_weeks

NEVER = -99.0

_LETTER = r"[^\W\d_]"
_IDEOGRAPH = "[\u3040-\u9fff\uac00-\ud7af]"
_PARTICLES = {
    "de",
    "da",
    "do",
    "dos",
    "das",
    "del",
    "della",
    "di",
    "van",
    "von",
    "der",
    "den",
    "ten",
    "la",
    "le",
}
_USUAL_LENGTHS = {45, 50, 55, 60, 75, 80, 85, 90, 100, 105, 110, 120, 135, 150, 165, 170, 180, 230, 240}


def _first(text: str) -> str:
    return re.split(r"[\n;|]", text)[0].strip()


def _scale(value: float, low: float, high: float) -> float:
    """0 up to `low`, 1 from `high`, and in proportion between them."""
    return min(1, max(0, (value - low) / (high - low)))


def _shown_by(test: Callable[[str], object], score: float, least: float = 0.7) -> Callable[[Column], float]:
    return lambda column: score if column.share(test) >= least else NEVER


def _is_temporal(column: Column) -> bool:
    """Whether it plainly holds times, dates or days, and so no name or code."""
    marked = column.share(
        lambda text: re.search(r"\d:\d\d|\d[-/.]\w+[-/.]\d|\d,? \d{4}$|\d ?[ap]m\b", text.lower())
    )
    timely = (
        column.share(lambda text: count_dates(text) or RANGE.search(text) or ":" in text) if marked else 0
    )
    return min(marked, timely) > 0.5 or (column.length > 2 and column.share(looks_like_days) > 0.8)


# When


def _days(column: Column) -> float:
    if column.numbers and column.length == 1:
        is_week = column.quantile(0) >= 1 and column.quantile(1) <= 7 and column.distinct >= 4
        return 2 * _scale(max(column.counts.values()) / len(column.rows), 0.5, 0.35) - 2 if is_week else NEVER
    is_english = column.length < 60 and column.share(looks_like_days) >= 0.8
    may_be_foreign = column.distinct < 60 and column.matching(r"[^\d@]{1,60}|\d\D{1,8}") > 0.9
    if not (is_english or (may_be_foreign and are_days(column.values) >= 0.9)):
        return NEVER
    # One letter may be a flag, a status or a section, and some language has a day of that name.
    if max(map(len, column.values)) == 1 and column.values[0].isascii():
        return min(column.distinct, 5) - 4.5 + is_english
    return min(column.distinct, 4) + is_english + (0.5 if column.length > 2 else -1)


def _schedule(column: Column) -> float:
    if column.matching(r"(?=.*[^\W\d_]).*\d(?:[:.h]\d\d|\d\d|\w*\W*-\W*\d).*") < 0.6 or column.length < 6:
        return NEVER
    if column.share(is_schedule) >= 0.35:
        return 10
    return 10 if column.matching(r".*\d[:.h]\d\d.*") > 0.6 and are_schedules(column.values) >= 0.8 else NEVER


def _clock(column: Column) -> float:
    if column.length > 20 or column.share(lambda text: parse_clock(_first(text))) < 0.8:
        return NEVER
    if column.matching(r"(?i).*(\d[:h]\d\d|[ap]\.?m\b|\d[ap]$).*") > 0.5:
        # A moment at which a record was changed is seldom on the five minutes.
        return (
            1.5
            if sum(time % 5 in (0, 4) for time in column.clocks.values()) >= len(column.clocks) / 2
            else -3
        )
    times = list(column.clocks.values())
    usual = sum(time % 5 in (0, 4) and time >= 6 * 60 for time in times) / max(1, len(times))
    if usual < 0.8:
        return NEVER
    return -1.5 if column.length < 3 else -0.5 if column.numbers else 0.5


def _times(column: Column) -> float:
    ranges = [match for text in column.values if (match := RANGE.fullmatch(_first(text)))]
    if len(ranges) < 0.7 * len(column.values):
        return NEVER
    if column.share(lambda text: re.search(r"(?i)[:aph]|\d[03]0 ?- ?\d+[05]\b|\d\.\d\d", text)) > 0.5:
        return 7
    hours = [(int(match[1]), int(match[2])) for match in ranges if (match[1] + match[2]).isdecimal()]
    return 1 if hours and all(7 <= start < end <= min(23, start + 6) for start, end in hours) else NEVER


def _minutes(column: Column) -> float:
    if column.matching(r"(?i)0?[0-6]:[0-5][05](:00)?|[\d.,]+ ?(h|hrs?|hours?|min\w*)\.?") > 0.8:
        return 0
    if column.matching(r"[1-6]([.,](0+|[27]?50?))?") > 0.9:
        return -2.5
    if not column.numbers or column.quantile(0.1) < 25 or column.quantile(0.9) > 480:
        return NEVER
    return 5 * _scale(column.share_of_numbers(_USUAL_LENGTHS.__contains__), 0.4, 0.9) - 5


def _period(column: Column) -> float:
    if column.matching(r"第?1?\d( ?[-,~] ?1?\d)*\.?[节節限]?") < 0.9 or column.distinct < 3:
        return NEVER
    highest = max(int(number) for text in column.values for number in re.findall(r"\d+", text) or "0")
    return NEVER if not 4 <= highest <= 18 else min(highest, 7) / 2 - 4 + (not column.numbers)


def _periods(column: Column) -> float:
    return 0 if column.numbers and column.quantile(0) >= 1 and 2 <= column.quantile(0.95) <= 6 else NEVER


def _date(column: Column) -> float:
    if column.share(lambda text: count_dates(_first(text)) == 1) < 0.8:
        return NEVER
    # A spreadsheet's number for a date looks like a key.
    return -4 * _scale(column.variety, 0.2, 0.6) - 1 if column.numbers and column.length == 5 else 0


def _dates(column: Column) -> float:
    return 4 if column.share(lambda text: count_dates(_first(text)) == 2) > 0.7 else _date(column) - 1


def _weeks(column: Column) -> float:
    if (
        column.share(looks_like_weeks) < 0.5
        or column.share(lambda text: text.isdigit() or looks_like_weeks(text)) < 0.9
    ):
        return NEVER
    # A few ranges among small numbers are credits.
    if sum(count for text, count in column.counts.items() if len(text) > 2) < 0.4 * len(column.rows):
        return NEVER
    is_long = column.share(lambda text: any(int(week) > 9 for week in re.findall(r"\d{1,3}", text)))
    return 4 * _scale(is_long, 0.1, 0.5) - 1.5


# Which class


def _always(column: Column) -> float:
    """The cost of empty cells in a column that names the class. A row may continue the one above."""
    return -5 * _scale(column.filled, 0.99, 0.7)


def _sorted(column: Column) -> float:
    return 0 if column.adjacency is None else 1.5 * _scale(column.adjacency, 0.4, 0.9) - 0.3


def _course(column: Column) -> float:
    if _is_temporal(column) or column.length < 3:
        return NEVER
    if column.share(lambda text: (cell := split_course(text)) and not cell.section) > 0.6:
        shape = 2.5 if column.matching(rf"{_LETTER}{{2}}.*\d\d.*") > 0.6 else 0.5
    elif column.matching(rf"(?=.*\d)(?=.*{_LETTER})\S{{4,40}}") > 0.6:
        shape = 0.5
    elif column.matching(r"\d[\d.-]{3,14}") > 0.8:
        shape = -1
    else:
        shape = min(_title(column), 0.5) - 2  # an office that has no codes
    return shape + _always(column) + _sorted(column) - 4 * _scale(column.variety, 0.1, 0.02) - _lone(column)


def _lone(column: Column) -> float:
    return 3 * (column.distinct == 1 and len(column.rows) > 1)


def _course_section(column: Column) -> float:
    if column.share(is_course_and_section) < 0.7:
        return NEVER
    return 5.5 + _always(column) - 5 * _scale(column.variety, 0.4, 0.1)


def _subject(column: Column) -> float:
    if column.matching(rf"(?:{_LETTER}|[& -]){{2,8}}|.*\([A-Z&]{{2,10}}\).*") < 0.8:
        return NEVER
    return (1 if column.share(lambda text: re.search("[A-Z]{2}", text)) > 0.8 else -2) + _always(column)


def _number(column: Column) -> float:
    if column.matching(r"[A-Z]?\d{2,5}(\.\d+)?[ -]?[A-Z]{0,3}\d?") < 0.8:
        return NEVER
    return (0.5 if column.length >= 3 else -2) + _always(column) - _lone(column)


def _section(column: Column) -> float:
    if (
        column.matching(r"\w[\w.-]{0,6}|\w{1,4}-[A-Z]{3} .*") < 0.9
        or column.share(is_course_and_section) > 0.5
    ):
        return NEVER
    padded = column.matching(r"0\w{1,3}.*|[A-Z]{1,3}\d{1,3}")
    commonest = column.commonest
    first = (
        1
        if re.fullmatch(r"\D{0,3}1?0*[01]|A|0\w+", commonest)
        else -1
        if re.fullmatch(r"[2-9]", commonest)
        else 0
    )
    words = column.matching(rf"{_LETTER}{{3,}}|[YN]|\d{{4,}}|0")
    return 2 * _scale(padded, 0, 0.4) + first - 2.5 * words - 1.5 + _always(column)


def _class_id(column: Column) -> float:
    if column.matching(r"(?=.*\d)[\w:.-]{4,24}") < 0.95 or _is_temporal(column):
        return NEVER
    is_even = column.share(lambda text: len(text) == column.length) > 0.8
    return 3 * _scale(column.variety, 0.15, 0.6) + is_even - 3 + _always(column) - (column.length < 5)


def _is_words(text: str) -> bool:
    return bool(re.search(rf"{_LETTER}{{3}}|{_IDEOGRAPH}{{2}}", text)) and "@" not in text and len(text) < 200


def _title(column: Column) -> float:
    if column.share(_is_words) < 0.8 or column.matching(r"\S*\d\S*") > 0.5 or _is_temporal(column):
        return NEVER
    is_long = column.length >= (3 if column.matching(f".*{_IDEOGRAPH}.*") > 0.5 else 6)
    # Some titles look like names, but not all of them.
    all_names = _scale(column.share(_is_full_name), 0.8, 0.97)
    marked = max(column.share(_has_mark_of_name), all_names / 2)
    few = _scale(column.variety, 0.12, 0.03) + _lone(column)
    return (
        2 * is_long
        - 1.5
        - 4 * marked
        - 2 * column.matching(r".* \w?\d{2,}\w?")
        - 3 * few
        + _always(column) / 2
    )


def _term(column: Column) -> float:
    if column.distinct > 12 or column.filled < 0.95:
        return NEVER
    return 2 if column.share(season_of) > 0.9 else 1 if column.matching(r"20[1-4]\d\d\d?") > 0.99 else NEVER


# Where


def _room(column: Column) -> float:
    if (
        _is_temporal(column)
        or column.length > 70
        or column.matching(r"(\d\d?[,-] ?)+\d\d?|\d+\.\d*00|\d{7,}") > 0.5
    ):
        return NEVER
    numbered = column.share(lambda text: re.search(r"\d", text) or is_nowhere(text))
    if numbered < 0.5:
        return -3 if column.share(_is_words) > 0.8 and column.distinct > 5 else NEVER
    if column.numbers:
        shape = 2 * _scale(column.share_of_numbers(lambda number: 100 <= number < 5000), 0.3, 0.7) - 3.5
    elif column.length <= 4 and column.matching(rf"{_LETTER}{{2}}.*") < 0.5:
        shape = -0.5 - 2 * column.matching(r"\D?[0\d]?\d\D?")
    else:
        shape = 1.5 * column.share(lambda text: split_place(_first(text)) or is_nowhere(text)) - 0.5
    has_placeholder = any(map(is_nowhere, column.examples)) and column.distinct > 2
    unique = _scale(column.variety, 0.7, 1) * _scale(len(column.rows), 10, 60)
    is_too_few = column.distinct <= 3 and len(column.rows) > 8 * column.distinct
    return shape + has_placeholder - 3 * unique - 3 * is_too_few - _lone(column)


def _building(column: Column) -> float:
    if (
        _is_temporal(column)
        or column.length > 60
        or column.distinct > 200
        or column.share(_has_mark_of_name) > 0.5
    ):
        return NEVER
    if column.numbers:
        return -2.5
    digits = column.matching(r".*\d{3}.*|[\d\W]+")
    is_named = column.matching(r"(?i).*\b(hall|building|bldg|tower|house|center|centre)\b.*") > 0.2
    return (
        (-1 if column.length > 1 else -2)
        + (2 if is_named else -1.5 * column.share(_is_full_name))
        - 3 * digits
        - _lone(column) / 3
    )


# Who


def _bare_name(text: str) -> str:
    return re.sub(r"\(.*?\)|\[.*?\]|<.*?>|\*", "", re.split(r"[\n;|/]", text)[0]).strip(" .,")


def _has_mark_of_name(text: str) -> bool:
    """Whether it has what only people's names do: an initial, a title, or the surname and a comma first."""
    name = _bare_name(text)
    surname_first = re.fullmatch(r"[^\s\d,]+( [^\s\d,]+)?, ?[^\s\d,]+(,? [^\s\d,]+){0,2}", name)
    shortened = re.search(rf"(^| ){_LETTER}{{1,4}}\. ?{_LETTER}", name)
    return bool((surname_first or shortened) and _is_name(text))


def _is_name(text: str) -> bool:
    name = _bare_name(text)
    if re.fullmatch(f"{_IDEOGRAPH}{{1,4}}( ?{_IDEOGRAPH}{{1,3}})?([,、，・].*)?", name):
        return True
    words = re.split(r"[ ,.]+", name)
    if re.search(r"[\d@:&_]|\b(I{2,3}|IV|AND|OF|TO|THE|IN|FOR)\b", name.upper()) or len(words) > 12:
        return False
    return len(name) > 2 and all(not word[:1].islower() or word in _PARTICLES for word in words)


def _is_full_name(text: str) -> bool:
    return " " in text and _is_name(text)


def _professors(column: Column) -> float:
    named = column.share(_is_name)
    if named < 0.6 or column.length < 2 or _is_temporal(column):
        return NEVER
    is_full = column.matching(f".*(\\w[ ,.]+\\w|{_IDEOGRAPH}{{2}}).*")
    is_code = column.matching(r"[A-Z]{1,5}")
    has_staff = any(text.lower() in ("staff", "tba", "tbd") for text in set(column.written))
    few = _scale(column.distinct / min(len(column.rows), 200), 0.15, 0.04) + _lone(column)
    marked = _scale(column.share(_has_mark_of_name), 0.1, 0.7)
    return 3 * _scale(named, 0.7, 0.97) - 3 + 1.2 * is_full - 3 * is_code + 3 * marked + has_staff - 3.5 * few


def _part_of_name(column: Column) -> float:
    is_word = column.matching(rf"{_LETTER}[^\s\d,.@]+") > 0.7
    return _professors(column) - 0.5 if is_word and column.distinct > 2 else NEVER


def _person_id(column: Column) -> float:
    return -3 if column.matching(r"(?=.*\d)\w{4,14}") > 0.8 and not _is_temporal(column) else NEVER


# How many


def _is_head_count(column: Column, least: int = 0) -> bool:
    is_padded = column.matching(r"0\d+") > 0.1
    is_sized = column.quantile(0.02) >= least and column.quantile(0.9) >= 5 and column.quantile(0.5) <= 400
    return bool(column.numbers) and is_sized and not is_padded


def _class_sized(column: Column) -> float:
    """Credits are fewer than a class's students, and the numbers of rooms and courses are more."""
    large = _scale(column.quantile(0.1), 60, 100)
    return 3.5 * _scale(column.quantile(0.85), 6, 18) - 4 * large - 2.5 - 2 * _scale(column.filled, 0.6, 0.2)


def _roundness(column: Column) -> float:
    numbers = [number for number in column.numbers.values() if number]
    return sum((number % 5 == 0) + 0.4 * (number % 5 and number % 2 == 0) for number in numbers) / len(
        numbers
    )


def _limit(column: Column) -> float:
    if not _is_head_count(column):
        return NEVER
    # Hours of teaching are round too.
    is_hours = column.share_of_numbers(lambda number: number % 15 == 0) > 0.95 and len(column.rows) > 10
    zeros = _scale(column.share_of_numbers(lambda number: number == 0), 0.1, 0.5)
    return (
        _class_sized(column)
        + 2 * _scale(_roundness(column), 0.35, 0.75)
        - 0.5
        - 2 * (zeros + is_hours)
        - _lone(column) / 2
    )


def _enrolled(column: Column) -> float:
    if not _is_head_count(column):
        return NEVER
    alike = _scale(column.counts[column.commonest] / len(column.rows), 0.3, 0.6) * (
        column.commonest not in "01"
    )
    is_serial = (
        column.distinct > 8
        and column.variety == 1
        and column.quantile(1) - column.quantile(0) < column.distinct
    )
    return (
        _class_sized(column)
        + 3 * _scale(_roundness(column), 0.85, 0.45)
        - 2.5
        - _lone(column)
        - 5 * is_serial
        - 3 * alike
    )


def _seats_left(column: Column) -> float:
    if not column.numbers or not -20 <= column.quantile(0.1) <= column.quantile(0.5) <= 400:
        return NEVER
    return 1 if column.quantile(0) < 0 and column.distinct > 3 else -2.5


def _seats_taken(column: Column) -> float:
    return 3 if column.matching(r"(0|[1-9]\d*) ?(/|of) ?[1-9]\d*") > 0.9 and column.length > 3 else NEVER


def _capacity(column: Column) -> float:
    return _class_sized(column) - _lone(column) / 2 if _is_head_count(column) else NEVER


def _student(column: Column) -> float:
    return 1 + _always(column) - _lone(column) if column.matching(r"[a-zA-Z]?\d{4,12}") > 0.9 else NEVER


_KINDS = r"(?i)(lec|lab|sem|tut|dis|rec|pra|ind|stu|wor|cli)[a-z]{0,9}( study)?"

LIKENESS: dict[str, Callable[[Column], float]] = {
    "schedule": _schedule,
    "days": _days,
    "times": _times,
    "start": _clock,
    "end": _clock,
    "minutes": _minutes,
    "period": _period,
    "periods": _periods,
    "dates": _dates,
    "start_date": _date,
    "end_date": _date,
    "weeks": _weeks,
    "course": _course,
    "course_section": _course_section,
    "subject": _subject,
    "number": _number,
    "section": _section,
    "class_id": _class_id,
    "title": _title,
    "term": _term,
    "component": lambda column: 2.5 if column.distinct < 40 and column.matching(_KINDS) >= 0.35 else NEVER,
    "delivery": lambda column: 1.5 if 1 < column.distinct < 12 and column.share(is_delivery) > 0.8 else NEVER,
    "status": lambda column: 3 if column.distinct < 8 and column.matching("(?i)cancel\\w*") else NEVER,
    "room": _room,
    "building": _building,
    "room_capacity": lambda column: _capacity(column) - 3,
    "professors": _professors,
    "last_name": _part_of_name,
    "first_name": _part_of_name,
    "professor_id": _person_id,
    "professor_email": _shown_by(re.compile(r"\S+@\S+\.\w+.*", re.DOTALL).fullmatch, 1),
    "limit": _limit,
    "enrolled": _enrolled,
    "seats_left": _seats_left,
    "seats_taken": _seats_taken,
    "capacity": _capacity,
    "student": _student,
}
