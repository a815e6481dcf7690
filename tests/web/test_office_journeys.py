"""A scheduler's journeys in Chromium, from an empty database to a published site."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import DESKTOP, PHONE
from tests.web.browsing import assert_accessible
from tests.web.college import PRIVATE, TERM, college, store, troubled
from tests.web.office import EXPORT
from tests.web.server import running

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_job_left")]
# In milliseconds. The first solve may have to compile the solver.
PATIENCE = 300_000


@pytest.fixture
def empty(sqlite_location):
    with running(sqlite_location, solve={"workers": 1}) as server:
        yield server


def opened(browsing, server, address="/", user="scheduler", **options):
    page = browsing.page(server, user, **options)
    page.set_default_timeout(PATIENCE)
    page.goto(address)
    return page


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def sees(page, text):
    page.get_by_text(text).first.wait_for()


def figure(page, label):
    return page.locator(".figures li", has_text=label).locator("b")


def test_an_export_is_loaded_repaired_compared_handed_back_published_and_rolled_back(browsing, empty):
    page = opened(browsing, empty)
    page.on("dialog", lambda dialog: dialog.accept())
    assert_accessible(page)
    press(page, "Load your export")
    page.set_input_files("[type=file]", {"name": "F31.csv", "mimeType": "text/csv", "buffer": EXPORT})
    sees(page, "F31 will be a new term")
    expect(page.get_by_role("row", name="Instructor")).to_contain_text("Ada Byron")
    page.get_by_label("What Zork holds").select_option("enrolled")
    sees(page, "20 enrolled")
    assert_accessible(page)
    press(page, "Load into F31")

    sees(page, "F31 has 4 classes")
    expect(figure(page, "Conflicts")).to_have_text("1")
    assert_accessible(page)
    press(page, "Room booked twice")
    sees(page, "are both in SCI/101")
    press(page, "Check")
    sees(page, "Double bookings in the schedule as loaded (1)")
    assert_accessible(page)

    press(page, "Solve")
    page.get_by_label("Search for").select_option("1 hour")
    press(page, "Start")
    page.locator("#curve polyline").wait_for(state="attached")
    assert_accessible(page)
    press(page, "Stop, and review the best so far")
    sees(page, "waits for review")
    expect(figure(page, "Conflicts")).to_have_text("0")
    assert_accessible(page)
    press(page, "Keep")
    sees(page, "Kept as version 2.")

    press(page, "Change list")
    with page.expect_download() as saved:
        press(page, "Your export, with the changes")
    assert saved.value.suggested_filename == "F31.csv" and Path(saved.value.path()).read_bytes() != EXPORT
    sees(page, "It has 1 changed meeting.")
    with page.expect_download() as saved:
        press(page, "Download the change list")
    assert saved.value.suggested_filename == "F31 version 2 changes.xlsx"

    press(page, "Publish")
    press(page, "Publish version 2")
    sees(page, "Version 2 is published")
    with page.expect_popup() as site:
        press(page, "Open the site")
    site.value.get_by_label("Search the timetables").fill("SCI 102")
    site.value.locator(".results a").first.click()
    assert site.value.locator(".block").first.bounding_box()["height"] > 30
    press(page, "Versions")
    press(page, "Compare")
    sees(page, "From version 1 to version 2")
    expect(page.locator("tbody tr")).to_have_count(1)
    assert_accessible(page)

    press(page, "Versions")
    page.get_by_role("link", name="Publish…").last.click()
    page.get_by_label("Publish it as it is").check()
    assert_accessible(page)
    press(page, "Roll the site back to version 1")
    sees(page, "Version 1 is published")
    press(page, "Versions")
    press(page, "Go back to this")
    sees(page, "Version 3 is version 1 again.")


def test_the_sample_college_is_solved_and_the_result_discarded(browsing, empty):
    page = opened(browsing, empty, viewport=PHONE)
    page.on("dialog", lambda dialog: dialog.accept())
    press(page, "Load the sample college")
    sees(page, "This term has no schedule yet")
    press(page, "Solve")
    press(page, "Start")
    press(page, "Stop, and review the best so far")
    sees(page, "waits for review")
    assert_accessible(page)
    press(page, "Overview")
    press(page, "Review it")
    press(page, "Discard")
    sees(page, "The schedule is as it was.")
    assert empty.db.versions(empty.db.term_codes()[-1]) == []

    page.goto("/")
    for code in empty.db.term_codes():
        page.get_by_text("Delete a term").click()
        press(page, f"Delete {code}")
        page.get_by_label("Type its code").fill(code)
        assert_accessible(page)
        press(page, f"Delete {code}")
        sees(page, f"{code} is deleted.")
    sees(page, "Load your export")


def test_a_wide_export_of_another_term_goes_to_its_own_at_the_first_press(browsing, empty):
    store(empty.db, college("2031FA"))
    header, *rows = EXPORT.decode().splitlines()
    fees = "".join(f",Fee {number}" for number in range(14))
    wide = "\n".join([f"Term,{header}{fees}", *(f"2032SP,{row}" + "," * 14 for row in rows)])
    page = opened(browsing, empty, "/load?term=2031FA")
    files = {"wide.csv": wide.encode(), "notes.csv": b"a,b\n1,2"}
    page.set_input_files(
        "[type=file]", [{"name": n, "mimeType": "text/csv", "buffer": files[n]} for n in files]
    )
    page.get_by_label("Read as: notes.csv").select_option("")
    sees(page, "2032SP will be a new term")
    expect(page.get_by_label("What Fee 0 holds")).to_be_hidden()
    assert_accessible(page)
    press(page, "columns that are left out")
    expect(page.get_by_label("What Fee 0 holds")).to_be_visible()

    page.locator("#upload [name=term]").fill("2031FA")
    sees(page, "The files say that they are of 2032SP, and not of 2031FA.")
    page.locator("#upload [name=term]").fill("")
    press(page, "Load into 2032SP")
    sees(page, "2032SP has 4 classes")


def test_a_file_that_cannot_be_loaded_says_why(browsing, empty):
    page = opened(browsing, empty, "/load")
    page.set_input_files("[type=file]", {"name": "notes.csv", "mimeType": "text/csv", "buffer": b"a,b\n1,2"})
    sees(page, "This cannot be loaded yet.")
    expect(page.locator("#verdict")).to_contain_text("notes.csv")
    assert_accessible(page)


@pytest.mark.parametrize(("viewport", "scheme"), [(DESKTOP, "dark"), (PHONE, "light")])
def test_the_box_finds_a_class_a_room_and_a_person_by_keyboard(browsing, served, viewport, scheme):
    store(served.db, troubled())
    page = opened(browsing, served, f"/overview?term={TERM}", viewport=viewport, color_scheme=scheme)
    wanted = {"eco 100": "ECO 100/01", "sci101": "SCI/101", "prof p1": "Prof. P1", PRIVATE: "Student"}
    for text, title in wanted.items():
        page.get_by_label("Find a class, room or person").fill(text)
        page.locator(".results a").first.wait_for()
        page.keyboard.press("ArrowDown")
        with page.expect_navigation():
            page.keyboard.press("Enter")
        expect(page.locator("h1")).to_contain_text(title)
        assert page.locator(".block").first.bounding_box()["height"] > 30
        assert_accessible(page)


def test_a_figure_leads_to_a_list_that_is_filtered_and_downloaded(browsing, served):
    page = opened(browsing, served, f"/overview?term={TERM}", "viewer")
    figure(page, "Classes").click()
    page.get_by_label("Words to filter by").fill("sci/101")
    press(page, "Filter")
    sees(page, "2 of 4 rows")
    with page.expect_download() as saved:
        press(page, "Download as CSV")
    rows = Path(saved.value.path()).read_text(encoding="utf-8-sig")
    assert re.findall(r"^\w+ \d+/01", rows, re.MULTILINE) == ["BIO 101/01", "ECO 100/01"]
