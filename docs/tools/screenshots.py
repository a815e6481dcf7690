"""Takes the manual's screenshots of the generated sample college, in Chromium.

pip install -e ".[docs]"
python -m docs.tools.screenshots
"""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

import ttdb
from ttdb.exporters import write_term
from ttdb.sample import COLLEGE, generate

FOLDER = Path(__file__).resolve().parents[1] / "images"
TERM = "2031FA"
_SETTINGS = '[site]\ninstitution = "Example College"\n'
# Headings such as a student system gives.
_EXPORT = """
select course as "Course", section as "Sect", title as "Long Title", days as "Days",
    start_time as "Begin", end_time as "End", building as "Bldg", room as "Room", seats as "Max Enrl"
from meeting_schedule where term = :term and is_latest order by course, section
"""


def main() -> None:
    os.environ["LOGNAME"] = "scheduler"  # the name that the pages show
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        _prepare()
        with _serving() as address, sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(base_url=address)
            page.set_default_timeout(120_000)
            page.goto(address)
            for show, height in ((overview, 540), (board, 640), (load, 560), (timetable, 730)):
                page.set_viewport_size({"width": 1280, "height": height})
                show(page)
                _save(page, FOLDER / f"{show.__name__}.png")


def overview(page: Page) -> None:
    page.goto(f"/overview?term={TERM}")


def board(page: Page) -> None:
    """A class in hand, dropped on a place that is taken."""
    page.goto(f"/board?term={TERM}")
    page.get_by_role("application").get_by_role("button", name="ENGL 101").first.click()
    page.locator(".grid-place", has_text="⇄").first.click()
    page.locator("#chains button").first.wait_for()


def load(page: Page) -> None:
    page.goto("/load")
    page.set_input_files("[type=file]", "2032FA.csv")
    page.get_by_role("row", name="Max Enrl").wait_for()
    page.locator(".card", has_text="will be a new term").last.evaluate("card => card.scrollIntoView()")


def timetable(page: Page) -> None:
    with Path("site/office", TERM, "links.csv").open(encoding="utf-8-sig") as file:
        student = next(csv.DictReader(file))
    page.goto(Path("site", student["page"]).resolve().as_uri())


def _prepare() -> None:
    """Loads, solves and publishes the college in the current folder. It is the same each time."""
    Path("ttdb.toml").write_text(_SETTINGS, "utf-8")
    campus = generate(COLLEGE)
    with ttdb.connect("ttdb.sqlite") as db:
        for term in (campus.last_year, campus.term):
            write_term(term, Path(term.code))
            db.load(term.code)
        db.solve(TERM, template=campus.last_year.code, moves=300_000, workers=1)
        db.publish(TERM, "site")
        db.query(_EXPORT, {"term": TERM}).to_csv("2032FA.csv", index=False)


@contextmanager
def _serving() -> Iterator[str]:
    command = [sys.executable, "-m", "ttdb", "serve", "--port", "0", "--db", "ttdb.sqlite"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(found[0] for line in server.stdout or () if (found := re.search(r"http://\S+", line)))
        finally:
            server.terminate()


def _save(page: Page, file: Path) -> None:
    # A palette makes the file a third of the size.
    image = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(file, optimize=True)


if __name__ == "__main__":
    main()
