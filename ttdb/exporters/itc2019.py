"""A version as an ITC 2019 solution."""

import contextlib
import zlib
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ttdb.exporters.files import first_bytes
from ttdb.model.errors import InputError
from ttdb.model.grouping import grouped
from ttdb.model.schedule import Version
from ttdb.model.times import ITC_SLOT_MINUTES


def solution_xml(version: Version) -> bytes:
    """The solution's XML. A class that is unplaced is listed with no time."""
    term, made = version.term, version.info.provenance
    if term.competition is None:
        raise InputError(f"{term.code} is not an ITC 2019 problem. Export it with --format csv or xlsx.")
    week_count = (term.end_date - term.start_date).days // 7 + 1
    seats = sorted(version.schedule.enrollments.items())
    students = grouped(((course, code), student) for (student, course), codes in seats for code in codes)

    root = Element("solution", name=term.code, runtime=f"{made.seconds:.1f}")
    root.set("cores", made.settings.get("solve.workers", "1"))
    root.set("technique", f"ttdb {made.method}".strip())
    root.attrib |= {"author": "", "institution": "", "country": ""}
    for key in sorted(term.meetings, key=lambda key: (len(key.section), key.section)):
        answer = SubElement(root, "class", id=key.section)
        if placement := version.schedule.placements.get(key):
            time, room = placement
            answer.set("days", _digits(time.days, 7))
            answer.set("start", str(time.start // ITC_SLOT_MINUTES))
            answer.set("weeks", _digits(time.weeks, week_count) if time.weeks else "1" * week_count)
            if room:
                answer.set("room", room.room)
        for student in students[key.section_key]:
            SubElement(answer, "student", id=student)
    indent(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode").encode() + b"\n"


def is_solution(path: Path) -> bool:
    """Whether the file is a solution that ttdb wrote."""
    head = first_bytes(path, 4096)
    with contextlib.suppress(zlib.error):
        head = zlib.decompressobj(zlib.MAX_WBITS | 16).decompress(head, 4096)
    return b"<solution " in head and b' technique="ttdb' in head


def _digits(mask: int, length: int) -> str:
    return f"{mask:0{length}b}"[::-1]
