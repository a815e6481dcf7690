"""The codes by which things are known within a term."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple


class RoomKey(NamedTuple):
    building: str
    room: str

    @property
    def is_named_place(self) -> bool:
        """Whether it is a building of one room with no number, such as `Gym`."""
        return self.building == self.room and not any(map(str.isdigit, self.room))

    def __str__(self) -> str:
        return f"{self.building}/{self.room}"


class SectionKey(NamedTuple):
    course: str
    section: str

    def __str__(self) -> str:
        return f"{self.course}/{self.section}"


class MeetingKey(NamedTuple):
    course: str
    section: str
    meeting: int = 1

    @property
    def section_key(self) -> SectionKey:
        return SectionKey(self.course, self.section)

    def __str__(self) -> str:
        number = f" meeting {self.meeting}" if self.meeting != 1 else ""
        return f"{self.course}/{self.section}{number}"


class RequestKey(NamedTuple):
    student: str
    course: str


# Makes one of a pair. A campus has some 100,000, and a named tuple's own constructor is twice as slow.
request_key: Callable[[tuple[str, ...]], RequestKey] = partial(tuple.__new__, RequestKey)
