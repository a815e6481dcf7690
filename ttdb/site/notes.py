"""What departs from the weekly timetable on some dates, in a reader's words."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from ttdb.model.grouping import grouped
from ttdb.model.occurrences import Series
from ttdb.model.schedule import Placement
from ttdb.model.term import Term
from ttdb.model.times import MINUTES_PER_DAY, weekdays_of
from ttdb.site import wording
from ttdb.site.edition import Edition

_MOST_DATES_NAMED = 3


class DateNote(NamedTuple):
    first: date
    when: str
    mark: str
    what: str = ""
    # The class that it is about, if it is about one.
    subject: str = ""


def change_notes(
    edition: Edition, placement: Placement, weekly: Sequence[date], changed: Mapping[date, Series | None]
) -> list[DateNote]:
    """A note for each set of a meeting's dates that were changed alike."""
    alike = grouped((_change(edition, placement, day, now), day) for day, now in sorted(changed.items()))
    return [DateNote(days[0], some_dates(days, weekly), *change) for change, days in alike.items() if change]


def _change(edition: Edition, placement: Placement, day: date, now: Series | None) -> tuple[str, str] | None:
    if now is None:
        return "Cancelled", ""
    new = [wording.day_and_date(now.dates[0])] if now.dates[0] != day else []
    if new or (now.start, now.end) != (placement.time.start, placement.time.end):
        new.append(wording.hours(now.start, now.end, edition.site.clock))
    if now.room and now.room != placement.room:
        new.append(edition.room(now.room).text)
    return ("Moved", f"to {', '.join(new)}") if new else None


def swap_notes(term: Term) -> dict[int, list[DateNote]]:
    """The dates that follow another weekday, under the two weekdays that each concerns, as bits."""
    return grouped(
        (
            1 << day.weekday() | 1 << swap.follows,
            DateNote(
                day,
                wording.day_and_date(day),
                "Swapped",
                f"{wording.DAY_NAMES[swap.follows]}'s classes meet{f' ({swap.name})' if swap.name else ''}",
            ),
        )
        for day, swap in sorted(term.day_swaps.items())
    )


def closure_note(edition: Edition, closure: Series) -> DateNote:
    dates = closure.dates
    is_unbroken = len(dates) > 1 and len(dates) == (dates[-1] - dates[0]).days + 1
    when = wording.dates((dates[0], *dates)) if is_unbroken else recurring_dates(dates)
    is_all_day = closure.end - closure.start >= MINUTES_PER_DAY
    hours = "" if is_all_day else wording.hours(closure.start, closure.end, edition.site.clock)
    return DateNote(dates[0], when, "Closed", hours)


def some_dates(days: Sequence[date], weekly: Sequence[date]) -> str:
    """Some of a meeting's dates: as a range if it has no others within that, else one by one."""
    if len(days) > _MOST_DATES_NAMED and len(days) == sum(days[0] <= day <= days[-1] for day in weekly):
        return wording.dates(days)
    return ", ".join(map(wording.day_and_date, days))


def recurring_dates(days: Sequence[date]) -> str:
    """Dates by their weekdays and their ends if they come every week, else one by one."""
    weekdays = weekdays_of(days)
    every = (date.fromordinal(number) for number in range(days[0].toordinal(), days[-1].toordinal() + 1))
    if len(days) > _MOST_DATES_NAMED and len(days) == sum(weekdays >> day.weekday() & 1 for day in every):
        return f"{wording.days(weekdays)}, {wording.dates(days)}"
    return ", ".join(map(wording.day_and_date, days))
