"""Which rooms and people cannot be had in each exam period."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta

from ttdb.model.bookings import FixedUse
from ttdb.model.exams import ExamPeriod
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.rules import Preference
from ttdb.model.term import Term
from ttdb.model.times import MINUTES_PER_DAY, start_of_week
from ttdb.problem.exams.roster import Roster
from ttdb.problem.sharing import RoomSharing


class ExamAvailability:
    """Periods are known by their places in the list."""

    def __init__(self, term: Term, periods: Sequence[ExamPeriod], uses: Iterable[FixedUse]) -> None:
        self._term, self._periods = term, periods
        self._on = grouped((period.day, number) for number, period in enumerate(periods))
        # Why each room is not free in a period.
        self.closed: dict[tuple[RoomKey, int], str] = {}
        self._busy: dict[str, dict[int, str]] = {}
        sharing, rooms = RoomSharing(term.rooms), {str(key): key for key in term.rooms}
        for use in uses:
            for room, setup in sharing.overlapping(use.room).items() if use.room else ():
                is_shut = use.kind == "room_closed"
                for period in self._during(use, 0 if is_shut else setup):
                    self.closed[room, period] = (
                        f"{use.room} is closed" if is_shut else f"{use.label} has {use.room}"
                    )
            for code in filter(term.professors.__contains__, use.professors):
                reason = f"{term.professors[code].name or code} has {use.label}"
                self._busy.setdefault(code, {}).update(dict.fromkeys(self._during(use, 0), reason))
        self._wishes = grouped(
            ((row.kind, row.who), (row, self._within(row)))
            for row in term.preferences
            if row.level in ("avoid", "never")
            and row.time
            and (row.has_dates or row.kind in ("professor", "room"))
        )
        for (kind, who), rows in self._wishes.items():
            for row, within in rows if kind == "room" and who in rooms else ():
                for room in sharing.overlapping(rooms[who]) if row.level == "never" else ():
                    self.closed |= {(room, period): f"{who} is closed" for period in within}

    def of(self, exam: Roster) -> tuple[dict[int, str], dict[int, int]]:
        """Why the exam cannot be held in some periods, and how many wishes each of the others goes against.

        A professor's weekly `never` is about teaching, so for an exam it is only a wish.
        """
        term, barred, unwelcome = self._term, dict[int, str](), dict[int, int]()
        for code in exam.professors:
            barred |= self._busy.get(code, {})
        courses = sorted({key.course for key in exam.classes})
        owners = [
            ("everyone", ""),
            *(("professor", code) for code in exam.professors),
            *(("course", code) for code in courses),
            *(("class", str(key)) for key in exam.classes),
            *sorted(
                {("department", d) for code in courses for d in term.lineage(term.courses[code].department)}
            ),
        ]
        for kind, who in owners:
            for row, within in self._wishes.get((kind, who), ()):  # type: ignore[arg-type]
                if row.level == "never" and row.has_dates:
                    name = term.professors[who].name if kind == "professor" else ""
                    barred |= dict.fromkeys(within, f"{name or who or 'everyone'} is not available")
                else:
                    unwelcome |= {period: unwelcome.get(period, 0) + 1 for period in within}
        return barred, unwelcome

    def _during(self, use: FixedUse, setup: int) -> Iterator[int]:
        for day in use.dates:
            for later in (0, 1) if use.end + setup > MINUTES_PER_DAY else (0,):
                start, end = (at - later * MINUTES_PER_DAY for at in (use.start - setup, use.end + setup))
                for number in self._on.get(day + timedelta(later), ()):
                    if start < self._periods[number].end and self._periods[number].start < end:
                        yield number

    def _within(self, row: Preference) -> list[int]:
        assert row.time is not None
        time, week_one = row.time, start_of_week(self._term.start_date, self._term.week_start)
        dates = tuple(
            day
            for day in self._on
            if (row.start_date or day) <= day <= (row.end_date or day)
            and time.days >> day.weekday() & 1
            and (not time.weeks or (day >= week_one and time.weeks >> (day - week_one).days // 7 & 1))
        )
        return list(self._during(FixedUse("", dates, time.start, time.end), 0))
