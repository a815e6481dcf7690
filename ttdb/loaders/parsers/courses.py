"""Cells that hold a course's code together with its section or title."""

import re
from typing import NamedTuple

_CODE = re.compile(
    r"(?P<course>(?P<subject>[^\W\d_](?:[^\W\d]|&){0,9}(?<!_)(?: [A-Z&]{1,4})?)"
    r"[ *_-]{0,2}[A-Z]?\d{1,5}(?:\.\d\d?(?!\d))?[A-Z]{0,3})"
    r"(?:[ *._/:-](?P<section>(?<! )(?:[^\W\d_]{1,12}\d?/)?\w{1,6}|\w?\d\w{0,4}|\w{1,3}(?! \w)))?"
    r"(?: \(\d+\))?(?:(?: [-–] |: |(?<=\)) | (?=[^\W\d]{4}|.{7}))(?P<title>.+))?",
    re.IGNORECASE,
)


class CourseCell(NamedTuple):
    course: str
    subject: str = ""
    section: str = ""
    title: str = ""


def split_course(text: str) -> CourseCell | None:
    """The parts of `CS 101`, `CS-101-A` or `CS 101-01 - Programming`."""
    match = _CODE.fullmatch(text)
    return CourseCell(*(match[part] or "" for part in CourseCell._fields)) if match else None
