"""Reads a weekly time from a row's days, start and end."""

from datetime import date

from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.parsers.dates import DateReader
from ttdb.loaders.parsers.days import DayReader
from ttdb.loaders.parsers.hours import Clock, HourReader, parse_clock, parse_end, split_range
from ttdb.loaders.parsers.weeks import parse_weeks
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.times import EVERY_DAY, MINUTES_PER_DAY, Time


def date_range(row: InputRow, dates: DateReader) -> tuple[date | None, date | None]:
    """A row's `start_date` and `end_date`."""
    first, last = row.get("start_date", dates.parse), row.get("end_date", dates.parse)
    if first and last and last < first:
        row.error("end_date", f"'{row.text('end_date')}' is before the start date, {first}.")
    return first, last


def parse_weekday(text: str) -> int | None:
    """One day of the week, with Monday as 0."""
    days = DayReader([text]).parse(text)
    if days and days.bit_count() > 1:
        raise ValueError("names several days. Write one letter from MTWRFSU.")
    return days.bit_length() - 1 if days else None


class TimeReader:
    """Reads weekly times in the tables of patterns and preferences."""

    def __init__(self, table: InputTable, mapping: LoadMapping) -> None:
        self._days = DayReader(table.values("days"), mapping.th, mapping.language, mapping.days)
        # A window of a preference or a policy is within one day.
        self._may_pass_midnight = table.name in ("patterns", "bookings")
        self._hours = HourReader(table.values("start", "end", "times"))

    def required(self, row: InputRow) -> Time | None:
        fields = ("days", "times") if row.table.has("times") else ("days", "start", "end")
        given = [row.need(field) for field in fields]
        return self.window(row) if all(given) else None

    def window(self, row: InputRow) -> Time | None:
        """The row's window of time. Missing days are every day, and missing times are the ends of the day."""
        if not any(row.text(field) for field in ("days", "start", "end", "times", "weeks")):
            return None
        days = row.get("days", self._given_days) or EVERY_DAY
        field = "times" if row.table.has("times") else "end"
        texts = row.get("times", split_range) or (row.text("start"), row.text("end"))
        start = row.get("start", parse_clock, text=texts[0]) or Clock(0, True)
        end = row.get(field, parse_end, text=texts[1]) or Clock(MINUTES_PER_DAY, True)
        span = row.get(
            field, lambda _: self._hours.span(start, end, self._may_pass_midnight), text=texts[1] or "24:00"
        )
        return Time(days, *(span or (0, MINUTES_PER_DAY)), row.get("weeks", parse_weeks) or 0)

    def _given_days(self, text: str) -> int:
        if days := self._days.parse(text):
            return days
        raise ValueError("names no day. Write letters from MTWRFSU, such as MWF or TR.")
