"""The published exams, as each page and calendar lists them. Only a student's own names their room."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from ttdb.model.exams import ExamPeriod, ScheduledExam
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.site import wording
from ttdb.site.edition import Edition, Link, natural


class ExamListing(NamedTuple):
    """An exam on one page."""

    code: str
    title: str
    # Its classes, unless its code says them.
    classes: str
    held: ExamPeriod | None
    day: str
    hours: str
    rooms: tuple[Link, ...]
    # Where the last publication had it, if that differs.
    was: str


class ExamListings:
    """Each owner's exams, in the order of time."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._exams = edition.exams.exams if edition.exams else {}
        self._before = edition.previous_exams.exams if edition.previous_exams else {}
        self._listing = cache(self._make_listing)
        exams = self._exams.items()
        self._of_room = grouped((room, code) for code, exam in exams for room in _rooms(exam))
        self._of_professor = grouped((who, code) for code, exam in exams for who in exam.professors)
        self._of_course = grouped((key.course, code) for code, exam in exams for key in exam.classes)
        self._of_student = grouped((who, code) for code, exam in exams for who in exam.students)

    def every(self) -> list[ExamListing]:
        return sorted(self._whole(self._exams), key=lambda each: natural(each.code))

    def of_room(self, room: RoomKey) -> list[ExamListing]:
        return self._whole(self._of_room.get(room, ()))

    def of_professor(self, professor: str) -> list[ExamListing]:
        return self._whole(self._of_professor.get(professor, ()))

    def of_courses(self, *courses: str) -> list[ExamListing]:
        return self._whole({code for course in courses for code in self._of_course.get(course, ())})

    def of_student(self, student: str) -> list[ExamListing]:
        def own(exam: ScheduledExam | None) -> tuple[RoomKey, ...] | None:
            if exam is None or student not in exam.students:
                return None
            return (room,) if (room := exam.students[student]) else ()

        codes = self._of_student.get(student, ())
        return _by_time(
            self._listing(code, own(self._exams[code]), own(self._before.get(code))) for code in codes
        )

    def _whole(self, codes: Iterable[str]) -> list[ExamListing]:
        before = self._before
        return _by_time(
            self._listing(code, _rooms(self._exams[code]), _rooms(before[code]) if code in before else None)
            for code in codes
        )

    def _make_listing(
        self, code: str, rooms: tuple[RoomKey, ...], were: tuple[RoomKey, ...] | None
    ) -> ExamListing:
        exam, then = self._exams[code], None if were is None else self._before[code].held
        was = ""
        if then and (then, were) != (exam.held, rooms):
            was = ", ".join([*self._when(then), *(self._room(room).text for room in were or ())])
        classes = ", ".join(map(str, exam.classes))
        day, hours = self._when(exam.held) if exam.held else ("", "")
        links = tuple(map(self._room, rooms))
        return ExamListing(
            code, exam.title, "" if classes == code else classes, exam.held, day, hours, links, was
        )

    def _when(self, held: ExamPeriod) -> tuple[str, str]:
        return wording.day_and_date(held.day), wording.hours(held.start, held.end, self._edition.site.clock)

    def _room(self, key: RoomKey) -> Link:
        # A room that was loaded after the classes' version has no page.
        link = self._edition.room(key)
        return link if key in self._edition.term.rooms else link._replace(path="")


def _rooms(exam: ScheduledExam) -> tuple[RoomKey, ...]:
    return exam.place.rooms if exam.place else ()


def _by_time(listings: Iterable[ExamListing]) -> list[ExamListing]:
    return sorted(listings, key=lambda each: (each.held is None, each.held or (), each.code))
