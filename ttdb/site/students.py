"""The files of students/TERM: a page and a calendar for each student, under a name that cannot be guessed."""

from collections.abc import Iterator

from ttdb.model.changes import students_meetings
from ttdb.model.grouping import grouped
from ttdb.site.edition import Link
from ttdb.site.folders import File
from ttdb.site.pages import Pages


def student_files(pages: Pages) -> Iterator[File]:
    edition = pages.edition
    now = students_meetings(edition.version)
    before = students_meetings(edition.previous) if edition.previous else {}
    reasons = sorted(edition.version.score.unmet.items())
    unmet = grouped((student, (edition.course(course), why)) for (student, course), why in reasons)
    for code, student in edition.term.students.items():
        if student.anonymous:
            continue
        link = Link("Classes", f"{edition.keys.student_page(edition.term.code, code)}.html")
        meetings = now.get(code, set())
        courses = len({key.course for key in meetings})
        values = {"name": student.name or code, "courses": courses, "unmet": unmet[code]}
        yield from pages.with_calendar(
            "student.html",
            link,
            meetings,
            before.get(code, set()),
            exams=pages.exams.of_student(code),
            **values,
        )
