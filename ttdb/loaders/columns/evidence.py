"""Whether a column's values allow the field that its heading names."""

import re

from ttdb.loaders.columns.profile import Test, passes
from ttdb.loaders.parsers.courses import split_course
from ttdb.loaders.parsers.dates import count_dates, list_ranges
from ttdb.loaders.parsers.day_periods import are_day_periods
from ttdb.loaders.parsers.days import DAY_NAMES, are_days, looks_like_days
from ttdb.loaders.parsers.hours import RANGE, parse_clock, parse_half_of_day, whole_range
from ttdb.loaders.parsers.lengths import parse_duration
from ttdb.loaders.parsers.lists import first_clocks
from ttdb.loaders.parsers.placeholders import is_no_time, is_nobody, is_nowhere, is_remote
from ttdb.loaders.parsers.schedules import split_schedule
from ttdb.loaders.parsers.seats import SEATS
from ttdb.loaders.parsers.values import parse_count, parse_flag
from ttdb.loaders.parsers.weeks import looks_like_weeks

KINDS = r"(?i)(lec|lab|sem|tut|dis|rec|pra|ind|stu|wor|cli)[a-z]{0,9}( study)?"
# `Group 2` or `2. Gruppe`.
NUMBERED_GROUP = r"[^\W\d_]{3,15}\.? \d\d?|\d\d?\. ?[^\W\d_]{3,15}"


def _shaped(pattern: str) -> Test:
    return re.compile(pattern, re.IGNORECASE | re.DOTALL).fullmatch


def first_line(text: str) -> str:
    return re.split(r"[\n;|]", text)[0].strip()


def is_schedule(text: str) -> bool:
    return any(meeting.start and looks_like_days(meeting.days) for meeting in split_schedule(text))


def is_course_and_section(text: str) -> bool:
    return bool((cell := split_course(text)) and cell.section and len(cell.subject) > 1)


def _is_section(text: str) -> bool:
    is_code = re.fullmatch(rf"\S{{1,8}}|\w{{1,4}}-\w+ .*|{NUMBERED_GROUP}", text)
    return bool(is_code) and not (is_course_and_section(text) or re.fullmatch(KINDS, text))


def _is_surname_first(text: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d][^\s\d,]+, ?[^\W\d][^\s\d,]*( [^\s\d,]+)?", first_line(text)))


def _is_count(text: str) -> bool:
    return parse_count(text) is not None


def _is_flag(text: str) -> bool:
    return parse_flag(text) in (True, False)


def _is_day_mark(text: str) -> bool:
    return bool(RANGE.search(text)) or looks_like_days(text) or _is_flag(text)


def is_delivery(text: str) -> bool:
    return is_remote(text) or bool(
        re.search(r"person|face|f2f|hybrid|hyflex|blended|campus|^trad", text.lower())
    )


_TESTS: dict[str, Test] = {
    "course": lambda text: (cell := split_course(text)) and not cell.section,
    "course_section": is_course_and_section,
    "subject": _shaped(r"(?!.*\d{3})\D.{0,40}"),
    "number": _shaped(r"[a-z]{0,1}\d[\d.]{0,6}[ -]?[a-z]{0,4}\d?"),
    "section": _is_section,
    "class_id": _shaped(r"\w*\d\w*"),
    "title": lambda text: re.fullmatch(r"(?=.*[^\W\d]).{1,200}", text) and not _is_surname_first(text),
    "room": lambda text: not re.fullmatch(r"(main|\w+ campus)", text.lower()) or is_nowhere(text),
    "component": lambda text: (
        not (is_delivery(text) or count_dates(text) or RANGE.search(text) or re.search(r"\d{3}|^0\d$", text))
    ),
    "delivery": is_delivery,
    "link": _shaped(r"\w{1,6}"),
    "cross_list": lambda text: text.lower() not in ("y", "n", "yes", "no", "true", "false"),
    **dict.fromkeys(("limit", "enrolled", "capacity", "room_capacity", "cross_list_limit"), _is_count),
    **dict.fromkeys(("meeting", "periods"), _is_count),
    "minutes": parse_duration,
    "seats_left": lambda text: re.fullmatch(r"-?\d+", text) or SEATS.fullmatch(text),
    "period": _shaped(r"[12]?\d( ?[-,] ?[12]?\d)*"),
    "professor_email": _shaped(".+@.+"),
    **dict.fromkeys(("room_locked", "time_locked", "whole_class"), _is_flag),
    "seats_taken": SEATS.fullmatch,
    "professors": _shaped(r".*[^\W\d].*"),
    "pattern": lambda text: not (looks_like_days(text) or RANGE.search(text)),
    "pin": _shaped("time|room|both"),
    "weeks": lambda text: looks_like_weeks(text) and not re.fullmatch(r"(?i)\d+[ -]?w[a-z]*", text),
    "schedule": is_schedule,
    "days": looks_like_days,
    **dict.fromkeys(("start", "end"), lambda text: parse_clock(first_clocks(text))),
    "times": lambda text: whole_range(first_clocks(text)),
    # `Termin` and `Session` may head the times.
    **dict.fromkeys(("term", "session"), lambda text: not re.search(r"\d:\d\d ?\D{1,5} ?\d\d?:\d\d", text)),
    "am_pm": parse_half_of_day,
    "status": lambda text: not re.search(r"\d (of|/) \d", text),
    **dict.fromkeys(("start_date", "end_date"), lambda text: count_dates(first_line(text)) == 1),
    "dates": lambda text: count_dates(list_ranges(first_line(text))[0]),
    "feature": _is_flag,
    **dict.fromkeys(DAY_NAMES, _is_day_mark),
}


def _share(test: Test, values: list[str]) -> float | None:
    given = [text for text in values if not (is_no_time(text) or is_nobody(text))]
    return sum(passes(test, text) for text in given) / len(given) if given else None


def have_times_of_day(dates: list[str]) -> bool:
    """Whether dates come with times that differ, and so are the moments at which classes start or end."""
    return len({found[1] for text in dates if (found := re.search(r"\d[ T](\d\d?:\d\d)", text))}) > 3


def fits(field: str, values: list[str]) -> bool:
    """Whether most values suit the field. The wrong ones are reported when the column is read."""
    if field in ("start_date", "end_date", "dates") and have_times_of_day(values):
        return False
    if field in ("schedule", "period") and are_day_periods(values):
        return field == "period"
    share = _share(_TESTS[field], values) if field in _TESTS else None
    if share is None or share >= 0.5:
        return True
    # Other languages are slow to try, so they come last.
    return field == "days" and not any(map(str.isdigit, "".join(values))) and are_days(values) >= 0.5
