"""The files of students/TERM: a page and a calendar for each student, under a name that cannot be guessed."""

from collections import defaultdict
from collections.abc import Iterator

from ttdb.model.changes import students_meetings
from ttdb.site.calendars import Calendars
from ttdb.site.folders import File
from ttdb.site.listings import Listings
from ttdb.site.pages import Pages


def student_files(pages: Pages, listings: Listings, calendars: Calendars) -> Iterator[File]:
    edition = pages.edition
    now = students_meetings(edition.version)
    before = students_meetings(edition.previous) if edition.previous else {}
    unmet = defaultdict(list)
    for request, reason in sorted(edition.version.score.unmet.items()):
        unmet[request.student].append((edition.course(request.course), reason))
    for code, student in edition.term.students.items():
        if student.anonymous:
            continue
        name = edition.keys.student_page(edition.term.code, code)
        meetings = now.get(code, set())
        page = pages.render(
            "student.html",
            name=student.name or code,
            courses=len({key.course for key in meetings}),
            timetable=pages.timetable(meetings, before.get(code, set())),
            unmet=unmet[code],
            calendar=f"{name}.ics",
        )
        yield f"{name}.html", page
        yield f"{name}.ics", calendars.calendar("Classes", listings.of(meetings))
