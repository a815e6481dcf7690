"""Judges whether classes that share a room and a time are taught together, or double-booked."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import combinations

from ttdb.loaders.classes.records import MeetingRecord
from ttdb.loaders.parsers.values import fold
from ttdb.model.grouping import grouped
from ttdb.model.keys import SectionKey

# Fewer students than this may be equal in number by chance.
_SMALLEST_COHORT = 10
_MOST_COMPARED = 40
_COMMON_STEMS = {
    *("intro", "advan", "topic", "speci", "semin", "princ", "gener", "funda", "found", "eleme"),
    *("selec", "senio", "capst", "indep", "study"),
}


class UnionFind:
    """Disjoint sets: things joined in pairs, and so in groups."""

    def __init__(self) -> None:
        self._next: dict[Hashable, Hashable] = {}

    def find(self, item: Hashable) -> Hashable:
        path = []
        while item in self._next:
            path.append(item)
            item = self._next[item]
        self._next.update(dict.fromkeys(path, item))
        return item

    def join(self, one: Hashable, other: Hashable) -> None:
        if (first := self.find(one)) != (second := self.find(other)):
            self._next[first] = second


class JointTeaching:
    """An export's evidence. `shared`: each room and time's records. `listing`: a section's cross-list."""

    def __init__(
        self, shared: Iterable[list[MeetingRecord]], listing: Callable[[SectionKey], Hashable]
    ) -> None:
        self._listing = listing
        # A slip happens once. Courses that share a room at several times are meant to.
        times = {
            (pair, records[0].time, records[0].room)
            for records in shared
            for pair in combinations(sorted({record.course for record in records})[:_MOST_COMPARED], 2)
        }
        self._times_shared = Counter(pair for pair, _, _ in times)

    def split(self, records: list[MeetingRecord], seats: int | None) -> list[list[MeetingRecord]]:
        """The records of one room and time, in groups that are each taught together.

        `seats` is the room's capacity, if that is stated.
        """
        if len(records) == 1:
            return [records]
        related = UnionFind()
        for record in records:
            for trait in self._traits(record):
                related.join(record, trait)
        for one, other in combinations(records[:_MOST_COMPARED], 2):
            courses = min(one.course, other.course), max(one.course, other.course)
            is_alike = _are_one_course(one, other) and not _are_rivals(one, other, seats)
            if is_alike or self._times_shared[courses] > 1:
                related.join(one, other)
        # Among so many, not every pair was compared.
        for record in records if len(records) > _MOST_COMPARED else ():
            related.join(record, ("course", record.course))
        return list(grouped((related.find(record), record) for record in records).values())

    def _traits(self, record: MeetingRecord) -> Iterator[Hashable]:
        yield "listed", self._listing(record.key)
        yield "section", record.key
        yield from (("professor", code) for code in record.professors)
        if record.subject and (record.enrolled or 0) >= _SMALLEST_COHORT:
            # One body of students, whose courses take turns in its room.
            yield "cohort", record.subject, record.section, record.enrolled


def sharing_a_professor(roomless: list[MeetingRecord]) -> Iterator[list[MeetingRecord]]:
    """Of the records of one time that await a room, those that can be taught only in one.

    They are different courses with the same professors. Whoever is named on parallel sections of one course
    only oversees them.
    """
    taught = grouped(((frozenset(each.professors), each.room_type), each) for each in roomless)
    for (professors, _), own in taught.items():
        if professors and 1 < len(own) == len({record.course for record in own}):
            yield own


def _are_rivals(one: MeetingRecord, other: MeetingRecord, seats: int | None) -> bool:
    """Whether each has its own professors, and the room holds either but not both."""
    sizes = [each.enrolled or each.limit or 0 for each in (one, other)]
    is_shared = one.shared_limit or other.shared_limit
    return _have_own_professors(one, other) and not is_shared and max(sizes) <= (seats or 0) < sum(sizes)


def _have_own_professors(one: MeetingRecord, other: MeetingRecord) -> bool:
    return bool(one.professors and other.professors) and set(one.professors).isdisjoint(other.professors)


def _are_one_course(one: MeetingRecord, other: MeetingRecord) -> bool:
    """Whether they look like one course, even under two subjects, or at two levels as 4210 and 6210 are."""
    if one.course == other.course:
        return True
    words, other_words = _words(one.title), _words(other.title)
    # Any subject may have its Special Topics.
    if one.title and fold(one.title) == fold(other.title) and (words or not _have_own_professors(one, other)):
        return True
    common = len(words & other_words)
    number, other_number = _number(one.course), _number(other.course)
    is_two_levels = one.subject == other.subject and len(number) > 2 and number[1:] == other_number[1:]
    if number and (number == other_number or is_two_levels):
        # Every subject has a 101, and two professors or two unlike titles outweigh any number.
        is_telling = not number.endswith(("00", "01"))
        return bool(common) or (
            is_telling and not ((one.professors and other.professors) or (words and other_words))
        )
    return common > 1 and 3 * common >= 2 * max(len(words), len(other_words))


def _number(course: str) -> str:
    return found[0] if (found := re.search(r"\d{2,}", course)) else ""


def _words(title: str) -> set[str]:
    """The stems of a title's telling words."""
    stems = {fold(word)[:5] for word in re.findall(r"[^\W\d_]{4,}", title)}
    return stems - _COMMON_STEMS
