"""Starts a new term from an old one."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from ttdb.db import Database
from ttdb.model.errors import InputError
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import NO_PIN, Meeting, Pin, PinKind, Term, TimeOption
from ttdb.problem.instance import Instance
from ttdb.problem.projection import with_projected_demand
from ttdb.services.context import check_code, check_term, template_version
from ttdb.services.load_changes import count_rows

_YEAR = timedelta(weeks=52)
_DAYS_A_YEAR = 365.25
# A term that starts within this many days of the same date has the same holidays, near enough.
_SAME_SEASON_DAYS = 21
_YEARS = range(1900, 3000)


@dataclass(frozen=True, slots=True)
class RolloverReport:
    term: Term
    # The version of the old term that the new one starts from, if it has any.
    template_version: int | None
    warnings: list[str]


def rollover(db: Database, source: str, code: str, *, start: date | None = None) -> RolloverReport:
    """Stores a new term, with no version yet. It starts at `start`, or else 52 weeks after the old one."""
    check_code(code)
    if start and start.year not in _YEARS:
        raise InputError(f"A term cannot start on {start}. Check the year.")
    check_term(db, source)
    with db.lock_term(code, "rollover"):
        if code in db.term_codes():
            raise InputError(
                f"There is a term {code} already, and a rollover never replaces one. Give another code, or "
                f"start {code} from the schedule of an earlier term with `ttdb solve --template`."
            )
        old = db.read_term(source)
        if old.competition:
            raise InputError(f"{source} is an ITC 2019 problem, which has no next term.")
        chosen = template_version(db, source)
        schedule = db.read_schedule(source, chosen.number) if chosen else Schedule()
        term = _next_term(old, schedule, code, start)
        db.write_term(term)
    return RolloverReport(term, chosen.number if chosen else None, _warnings(old, term, bool(chosen)))


def rollover_json(report: RolloverReport) -> dict[str, object]:
    term = report.term
    origin = {"template": term.template, "template_version": report.template_version}
    dates = {"start_date": term.start_date, "end_date": term.end_date}
    return {"term": term.code, **origin, **dates, **count_rows(term), "warnings": report.warnings}


def _next_term(old: Term, schedule: Schedule, code: str, start: date | None) -> Term:
    first_day = start or old.start_date + _YEAR
    shift = timedelta(weeks=round((first_day - old.start_date).days / 7))

    def moved(day: date) -> date:
        return first_day if day == old.start_date else day + shift

    meetings = {}
    for key, meeting in old.meetings.items():
        first = moved(meeting.start_date) if meeting.start_date else None
        last = max(meeting.end_date + shift, first or first_day) if meeting.end_date else None
        carried = _carried(old, meeting, schedule.placements.get(key), old.pins.get(key, NO_PIN))
        meetings[key] = replace(carried, start_date=first, end_date=last)
    off_season = abs(shift.days - round(shift.days / _DAYS_A_YEAR) * _DAYS_A_YEAR) > _SAME_SEASON_DAYS
    term = replace(
        old,
        code=code,
        name="",
        template=old.code,
        start_date=first_day,
        end_date=max(old.end_date + shift, first_day),
        # So that the dates of an export, loaded later, take the place of these.
        dates_inferred=start is None,
        dates_guessed=start is None,
        holidays={} if off_season else {day + shift: name for day, name in old.holidays.items()},
        patterns=dict(old.patterns),
        meetings=meetings,
        students={},
        requests={},
        enrollments={},
        pins={},
        acceptances=[],
        # Keys and dated things are the old term's own.
        sections={key: replace(section, class_id="") for key, section in old.sections.items()},
        preferences=[each for each in old.preferences if not (each.start_date or each.end_date)],
        day_swaps={},
        bookings={},
        exam_periods={},
        exam_rules=[each for each in old.exam_rules if not each.day],
        unreadable=[],
    )
    _clear_clashing_times(term, old, schedule)
    return with_projected_demand(term, old, schedule)


def _carried(old: Term, meeting: Meeting, place: Placement | None, pin: Pin) -> Meeting:
    """The meeting with only as much of its loaded place as it needs, since that outranks the template."""
    if place is None:
        return meeting
    if meeting.pin in ("time", "both"):
        time = pin.time or meeting.time
    elif meeting.pattern:
        time = None
    elif meeting.time and not pin.time and meeting.time.shape != place.time.shape:
        time = meeting.time  # its length or its days a week have changed since the version
    else:
        # With no pattern, its time is all that says what times it may take.
        time = place.time if meeting.time or pin.time else None
    room = pin.room or meeting.room if meeting.pin in ("room", "both") else None
    return replace(meeting, time=time, room=room, weeks=0 if time else old.kept_weeks(meeting))


def _clear_clashing_times(term: Term, old: Term, schedule: Schedule) -> None:
    """Clears an unplaced meeting's time if it has gone to another class: the clash would be exempted."""
    unplaced = {key for key, meeting in term.meetings.items() if meeting.time} - schedule.placements.keys()
    if not unplaced or not schedule.placements:
        return
    before, after = Instance(old), Instance(term)
    meant = {
        (before.events[constraint.first].meetings, before.events[constraint.second].meetings)
        for constraint in before.exempt
    }
    for constraint in after.exempt:
        pair = after.events[constraint.first].meetings, after.events[constraint.second].meetings
        for key in () if pair in meant else unplaced.intersection(pair[0] + pair[1]):
            meeting = term.meetings[key]
            pattern = meeting.pattern or f"times of {key}"
            if not meeting.pattern:
                times = before.domains.offered_times(before.event_of[key])
                term.patterns[pattern] = tuple(map(TimeOption, times))
            pin: PinKind = "room" if meeting.pin in ("room", "both") else ""
            term.meetings[key] = replace(
                meeting, time=None, pattern=pattern, pin=pin, weeks=old.kept_weeks(meeting)
            )


def _warnings(old: Term, term: Term, has_schedule: bool) -> list[str]:
    warnings = []
    if term.holidays:
        days = ", ".join(f"{day} {name}".strip() for day, name in sorted(term.holidays.items()))
        warnings.append(
            f"Holidays kept their weekday and their week of term, which is wrong for some: {days}. "
            "Check them, and load a table `holidays` to correct them."
        )
    elif old.holidays:
        warnings.append(
            f"The holidays of {old.code} are of another season, and were left out. Load a table `holidays`."
        )
    if old.pins:
        warnings.append(
            f"Pins made with `ttdb pin` ({len(old.pins):,}) stay with {old.code}. Pin again what must stay."
        )
    if not has_schedule:
        warnings.append(f"{old.code} has no schedule yet. Once it has one, {term.code} will start from it.")
    return warnings
