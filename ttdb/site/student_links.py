"""The students' links: the table for a mail merge, and moving a page whose link was revoked."""

from pathlib import Path

from ttdb.files import move
from ttdb.model.cells import csv_text
from ttdb.site import folders
from ttdb.site.destination import OFFICE, STUDENTS, open_destination
from ttdb.site.edition import Edition
from ttdb.site.names import LinkKeys, slug

LINKS = "links.csv"


def link(url: str, term: str, page: str, suffix: str = "html") -> str:
    """The address of a student's file. Without the site's, it is a path from the published folder."""
    path = f"{STUDENTS}/{slug(term)}/{page}.{suffix}"
    return f"{url}/{path}" if url else path


def links_table(edition: Edition) -> bytes:
    term, url = edition.term, edition.site.url
    rows = [["student", "name", "page", "calendar", "changed"]]
    for code, student in sorted(term.students.items()):
        if not student.anonymous:
            page = edition.keys.student_page(term.code, code)
            links = link(url, term.code, page), link(url, term.code, page, "ics")
            changed = "yes" if code in edition.students_with_changes else "no"
            rows.append([code, student.name, *links, changed])
    # The byte order mark tells Excel and Word that this is UTF-8.
    return csv_text(rows).encode("utf-8-sig")


def move_revoked_page(root: Path, term: str, student: str, keys: LinkKeys) -> bool:
    """Moves the student's page and calendar to their new name. False if the folder has no page of theirs."""
    name, new = slug(term), keys.student_page(term, student)
    folder, links = root / STUDENTS / name, root / OFFICE / name / LINKS
    if not folder.is_dir():
        return False
    with open_destination(root) as destination:
        for old in keys.earlier_student_pages(term, student):
            page, calendar = folder / f"{old}.html", folder / f"{old}.ics"
            if not page.exists():
                continue
            # The old page goes last, so that revoking again finishes a run that was cut short.
            folders.add_to_manifest(folder, [f"{new}.html", f"{new}.ics"])
            if calendar.exists():
                move(calendar, folder / f"{new}.ics")
            if links.exists():
                destination.replace_file(OFFICE, f"{name}/{LINKS}", _renamed(links, old, new))
            destination.replace_file(STUDENTS, f"{name}/{new}.html", _renamed(page, old, new))
            page.unlink()
    return (folder / f"{new}.html").exists()


def _renamed(path: Path, old: str, new: str) -> bytes:
    return path.read_bytes().replace(old.encode(), new.encode())
