"""The dates of a term that gives none, and of the parts of it that an export names."""

import re
from collections import Counter
from datetime import timedelta
from itertools import combinations

from ttdb.loaders.classes.records import MeetingRecord, overlap
from ttdb.loaders.classes.weeks import last_listed_week, span_of_weeks
from ttdb.loaders.context import LoadContext
from ttdb.loaders.limits import MAX_WEEKS
from ttdb.model.grouping import grouped
from ttdb.model.plurals import some
from ttdb.model.times import Span

_HALF = r"(half|(\d|six|seven|eight)[ -]?w(ee)?ks?|mini|mod(ule)?|session|block)"
_HALVES = [
    re.compile(
        rf".*\b({word})\b.*{_HALF}.*|.*{_HALF}\W*({mark})|(h|[678]w)\W?({mark})|({digit})h", re.IGNORECASE
    )
    for word, mark, digit in (("first|1st", "1|a|i", "1"), ("second|2nd", "2|b|ii", "2"))
]
_FIRST, _SECOND = 0, 1


def settle_dates(load: LoadContext, records: list[MeetingRecord]) -> None:
    """Infers the term's dates if it has none, and checks the records' own."""
    term = load.term
    for record in records:
        if not (record.start_date or record.end_date) and record.session in load.mapping.sessions:
            record.start_date, record.end_date = load.mapping.sessions[record.session]
    if term.dates_inferred and not load.has_dates:
        _infer_term_dates(load, records)
    for record in records:
        first, last = record.start_date or term.start_date, record.end_date or term.end_date
        field = "dates" if record.row.table.has("dates") else "end_date"
        if last < first and not (record.start_date and record.end_date):
            record.row.error(
                field, f"the meeting would run from {first} back to {last}. Give both its dates."
            )
        elif max(abs((day - term.start_date).days) for day in (first, last)) > 5 * 7 * MAX_WEEKS:
            record.row.error(field, f"{first} to {last} is years from the term's start, {term.start_date}.")
        else:
            continue
        record.start_date = record.end_date = None


def settle_sessions(load: LoadContext, records: list[MeetingRecord]) -> None:
    """Dates an export's parts of term. A record keeps its dates only where they differ from the term's."""
    term = load.term
    _infer_halves(load, [record for record in records if not (record.start_date or record.end_date)])
    for record in records:
        if (record.start_date, record.end_date) == (term.start_date, term.end_date):
            record.start_date = record.end_date = None


def _infer_term_dates(load: LoadContext, records: list[MeetingRecord]) -> None:
    term = load.term
    spans = Counter(
        Span(each.start_date, each.end_date) for each in records if each.start_date and each.end_date
    )
    if dated := span_of_weeks(records):
        term.start_date, term.end_date = dated
        # Weeks of the year are dated only by the year that was guessed.
        term.dates_guessed &= not (spans or any(load.rows("weeks")))
        load.findings.infer(
            f"The term's dates, {term.start_date} to {term.end_date}, from its classes' weeks."
        )
        return
    if not spans:
        term.end_date = max(term.end_date, last_listed_week(term, records))
        advice = "Load a table `term` with the real ones before you publish calendars."
        load.findings.infer(f"The term's dates, {term.start_date} to {term.end_date}, are a guess. {advice}")
        return
    # Halves of a term may outnumber the whole, and a stray date should not stretch it.
    usual = [span for span, count in spans.items() if count >= max(spans.values()) / 4]
    first, last = min(span.first for span in usual), max(span.last for span in usual)
    # Where most classes have no dates, those that do are likely the short ones.
    is_mostly_undated = 2 * spans.total() < sum(bool(each.time) for each in records)
    if is_mostly_undated and first <= term.end_date and term.start_date <= last:
        first, last = min(first, term.start_date), max(last, term.end_date)
    term.dates_guessed &= not (
        first in {span.first for span in spans} and last in {span.last for span in spans}
    )
    term.start_date, term.end_date = first, last
    load.findings.infer(f"The term's dates, {term.start_date} to {term.end_date}, from its classes'.")


def _infer_halves(load: LoadContext, undated: list[MeetingRecord]) -> None:
    sessions = Counter(record.session for record in undated if record.session)
    if len(sessions) < 2:
        return
    load.sessions.update(sessions)
    halves = {name: half for name in sessions for half, form in enumerate(_HALVES) if form.fullmatch(name)}
    for earlier, later in _alternating_sessions(undated):
        if earlier not in halves and later not in halves:
            halves |= {earlier: _FIRST, later: _SECOND}
    term = load.term
    middle = term.start_date + timedelta(((term.end_date - term.start_date).days + 7) // 14 * 7)
    if not term.start_date < middle <= term.end_date:
        return
    spans = Span(term.start_date, middle - timedelta(1)), Span(middle, term.end_date)
    for record in undated:
        if record.session in halves:
            record.start_date, record.end_date = spans[halves[record.session]]
    for half, span in enumerate(spans):
        if names := sorted(name for name in halves if halves[name] == half):
            load.findings.infer(
                f"The {'first' if half == _FIRST else 'second'} half of term, {span.first} to {span.last}, "
                f"for the sessions {some(names)}. Give their real dates under [sessions] in a mapping."
            )


def _alternating_sessions(records: list[MeetingRecord]) -> list[tuple[str, str]]:
    """Pairs of sessions of about one size that hold the same rooms at the same times, the surest first."""
    sizes = Counter(record.session for record in records)
    whole = {"", *(name for name in sizes if re.search("full|whole|regular", name, re.IGNORECASE))}
    if len(sizes) > 2 and len(whole) == 1:
        whole.add(min(sizes, key=lambda name: (-sizes[name], name)))
    in_room = grouped(
        (r.room, (r.time, r.session)) for r in records if r.room and r.time and r.session not in whole
    )
    pairs: Counter[tuple[str, str]] = Counter()
    for held in in_room.values():
        for (time, session), (other_time, other) in combinations(held, 2):
            if session != other and overlap(time, other_time):
                earlier, later = sorted((session, other), key=lambda name: (len(name), name))
                pairs[earlier, later] += 1
    partners = Counter(name for pair in pairs for name in pair)
    return [
        (earlier, later)
        for (earlier, later), count in sorted(pairs.items(), key=lambda item: (-item[1], item[0]))
        if (count > 2 or partners[earlier] == partners[later] == 1)
        and 1 / 3 <= sizes[earlier] / sizes[later] <= 3
    ]
