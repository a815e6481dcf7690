"""The occurrences of a version and of all that surrounds it, indexed by room and by professor."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from ttdb.model.conflicts import Conflict
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.occurrences import Series
from ttdb.model.term import Term
from ttdb.model.times import MINUTES_PER_DAY, clock, date_list
from ttdb.problem.distances import Distances
from ttdb.problem.relations import LONGEST_NIGHT_GAP
from ttdb.problem.sharing import RoomSharing


class Overlap(NamedTuple):
    """A series that is in the way of another, on these of the other's dates."""

    series: Series
    dates: tuple[date, ...]
    # The same by its own dates, which differ where either runs past midnight.
    own_dates: tuple[date, ...]
    # The one that both need. Empty if what they share is a room.
    professor: str = ""


class Diary:
    """Says what is in the way of a series, which need not be one of its own."""

    def __init__(self, term: Term, series: Iterable[Series]) -> None:
        self.term, self.sharing, self.distances = term, RoomSharing(term.rooms), Distances(term)
        self._of_room: dict[RoomKey, list[Series]] = defaultdict(list)
        self._of_professor: dict[str, list[Series]] = defaultdict(list)
        self._of_meeting: dict[MeetingKey, list[Series]] = defaultdict(list)
        for each in series:
            self._add(each)

    def of_meeting(self, key: MeetingKey) -> list[Series]:
        return self._of_meeting.get(key, [])

    def replace(self, key: MeetingKey, series: Iterable[Series]) -> None:
        """Gives one of the term's meetings these series in place of its own."""
        for old in list(self.of_meeting(key)):
            for index in self._indexes(old):
                index.remove(old)
        for new in series:
            self._add(new)

    def in_room(self, wanted: Series, ignoring: Collection[MeetingKey] = ()) -> Iterator[Overlap]:
        """What has its room, a part or a whole of it. `ignoring` are meetings of the diary's own term."""
        for room, setup in self.sharing.overlapping(wanted.room).items() if wanted.room else ():
            for other in self._of_room.get(room, ()):
                gap = 0 if "closure" in (other.kind, wanted.kind) else setup
                if (dates := shared_dates(wanted, other, setup=gap)) and not self._is_of(other, ignoring):
                    yield Overlap(other, dates, shared_dates(other, wanted, setup=gap))

    def with_professors(self, wanted: Series, ignoring: Collection[MeetingKey] = ()) -> Iterator[Overlap]:
        """What has one of its professors then, or leaves no time to walk."""
        for code in wanted.professors:
            for other in self._of_professor.get(code, ()):
                walk = self.distances.walk(wanted.room, other.room) if other.term == wanted.term else 0
                if (dates := shared_dates(wanted, other, walk)) and not self._is_of(other, ignoring):
                    yield Overlap(other, dates, shared_dates(other, wanted, walk), code)

    def label(self, series: Series) -> str:
        """What a message calls the series."""
        of_term = "" if series.term == self.term.code else f" of {series.term}"
        if series.kind == "booking":
            return f"booking {series.code}{of_term}" + (f" ({series.title})" if series.title else "")
        if series.kind == "exam":
            return f"the exam {series.code}{of_term}"
        if series.kind == "class":
            return f"{series.meeting}{of_term}"
        return f"{series.title or f'a {series.kind}'}{of_term}"

    def conflict(self, wanted: Series, overlap: Overlap) -> Conflict:
        other, dates, own_dates, professor = overlap
        hours = f"at {clock(other.start)}-{clock(other.end)} "
        when = f"{'' if other.end - other.start == MINUTES_PER_DAY else hours}on {date_list(own_dates)}"
        is_own_class = other.kind == "class" and other.term == self.term.code
        if professor:
            kind = "professor" if is_own_class else "professor_taken"
            name = self.term.professors[professor].name or professor
            reason = f"{name} has {self.label(other)} {when}"
        elif other.kind == "closure":
            kind, reason = "room_closed", f"{other.room} is closed {when}"
        else:
            kind = "room_clash" if is_own_class else "room_taken"
            reason = f"{self.label(other)} has {other.room} {when}"
        if not professor and other.room != wanted.room:
            reason += f", which shares its floor with {wanted.room}"
        if not shared_dates(wanted, other):
            reason += f", and there is no time to {'walk between them' if professor else 'set the room up'}"
        return Conflict(
            "hard",
            kind,
            0,
            f"{self.label(wanted)} is {place_text(wanted)}, but {reason}",
            reason,
            (wanted.meeting,) if wanted.meeting else (),
            (other.meeting,) if other.meeting and is_own_class else (),
            (wanted.room,) if wanted.room and not professor else (),
            (professor,) if professor else (),
            dates,
        )

    def _is_of(self, series: Series, meetings: Collection[MeetingKey]) -> bool:
        return series.meeting in meetings and series.term == self.term.code

    def _add(self, series: Series) -> None:
        for index in self._indexes(series):
            index.append(series)

    def _indexes(self, series: Series) -> Iterator[list[Series]]:
        if series.room:
            yield self._of_room[series.room]
        if series.meeting and series.term == self.term.code:
            yield self._of_meeting[series.meeting]
        yield from (self._of_professor[code] for code in series.professors)


def place_text(series: Series) -> str:
    return f"at {clock(series.start)}-{clock(series.end)}" + (f" in {series.room}" if series.room else "")


def shared_dates(a: Series, b: Series, gap: int = 0, *, setup: int = 0) -> tuple[date, ...]:
    """The dates of `a` on which fewer than `gap` minutes part it from `b`, with `setup` after each."""
    # By how many days a date of `b` comes after the date of `a` that it meets.
    shifts = [0] if a.start < b.end + setup + gap and b.start < a.end + setup + gap else []
    for shift, night, morning in ((1, a, b), (-1, b, a)):
        past_midnight = night.end + setup - MINUTES_PER_DAY
        if past_midnight > 0 and past_midnight + min(gap, LONGEST_NIGHT_GAP) > morning.start:
            shifts.append(shift)
    if not shifts:
        return ()
    taken = _shifted(b.dates, tuple(shifts))
    return tuple(day for day in a.dates if day in taken)


@lru_cache(maxsize=4096)
def _shifted(dates: Sequence[date], shifts: Sequence[int]) -> frozenset[date]:
    return frozenset(day - timedelta(shift) for day in dates for shift in shifts)
