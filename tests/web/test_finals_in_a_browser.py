"""The finals, as a scheduler and a viewer work them in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.browser import PHONE
from tests.web.browsing import assert_accessible
from tests.web.college import PRIVATE, TERM, store
from tests.web.finals import PERIODS, period_of, store_finals
from tests.web.office import BRIEF, send
from tests.web.server import running

pytestmark = pytest.mark.slow
BOARD = f"/finals/board?term={TERM}"
BIO = "BIO 101/01"


@pytest.fixture(autouse=True)
def patience():
    expect.set_options(timeout=30_000)


def exam(page, name):
    return page.locator("#grid").get_by_role("button", name=name)


def place(page, number):
    return page.locator(".grid-place").nth(number)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def told(page, text):
    expect(page.locator("#outcome")).to_contain_text(text)


def test_from_no_periods_to_a_published_timetable_and_back(sqlite_location, browsing, no_job_left):
    with running(sqlite_location, solve=BRIEF) as server:
        store(db := server.db)
        page = browsing.page(server, "scheduler")
        page.goto(f"/finals?term={TERM}")
        assert_accessible(page)
        press(page, "Add the periods")
        expect(page.locator("#findings")).to_contain_text("Nothing needs mending")
        page.get_by_role("link", name="Solve the finals").click()
        assert_accessible(page)
        press(page, "Start")
        page.get_by_role("button", name="Keep", exact=True).click(timeout=300_000)
        expect(page.locator(".facts")).to_contain_text("Exam version 1: solved by scheduler")
        expect(page.locator("#findings")).to_contain_text("Nothing needs mending")
        assert_accessible(page)
        page.get_by_role("link", name="Publish…").click()
        assert_accessible(page)
        press(page, "Publish version 1 with exam version 1")
        expect(page.locator(".message")).to_contain_text("with exam version 1", timeout=120_000)
        page.goto(f"/publish?term={TERM}")
        expect(page.get_by_text("Exam version 1 stays on the site.")).to_be_visible()
        page.get_by_label("The exam timetable that goes out").select_option("0")
        press(page, "Publish version 1 with no exams")
        expect(page.locator(".message")).to_contain_text("is published:", timeout=120_000)
        assert db.exams.published(TERM) is None


def test_drag_a_refusal_and_an_edit_that_was_not_seen(served, browsing):
    store_finals(served.db)
    page = browsing.page(served, "scheduler")
    page.goto(BOARD)
    exam(page, BIO).hover()
    assert_accessible(page)
    page.mouse.down()
    page.mouse.move(600, 500, steps=3)
    place(page, 2).hover()
    page.mouse.up()
    expect(page.locator("#panel")).to_contain_text("has both")
    assert_accessible(page)
    place(page, 1).click()
    told(page, f"{BIO} is now held {PERIODS[1]}")
    exam(page, BIO).click()
    order = {"term": TERM, "seen": 2, "exam": "ART 100/01", "period": str(PERIODS[0])}
    send(served.client("scheduler2"), "/finals/move", **order)
    place(page, 3).click()
    told(page, "scheduler2 has stored exam version 3")
    assert period_of(served.db, BIO) == 1
    exam(page, BIO).click()
    page.get_by_label("Other rooms").fill("SCI/102")
    press(page, "Change the rooms")
    told(page, "in SCI/102")


def test_move_pin_undo_and_redo_by_keyboard_alone(served, browsing):
    store_finals(served.db)
    page = browsing.page(served, "scheduler")
    page.goto(BOARD)
    expect(exam(page, BIO)).to_be_visible()
    page.locator("#grid").focus()
    for keys, where, text in (
        ("ArrowDown Enter", "#hint", f"{BIO} is in hand"),
        ("ArrowRight", "#hint", "Refused"),
        ("ArrowDown Enter", "#outcome", f"is now held {PERIODS[3]}"),
        ("Enter", "#hint", f"{BIO} is in hand"),
        ("p", "#outcome", "Pinned"),
        ("Control+z", "#outcome", "Unpinned"),
        ("Control+z", "#outcome", "is version 1 again"),
        ("Control+y", "#outcome", "is version 2 again"),
    ):
        for key in keys.split():
            page.keyboard.press(key)
        expect(page.locator(where)).to_contain_text(text)
    assert period_of(served.db, BIO) == 3
    assert served.db.read_term(TERM).exam_rules == []


def test_a_viewer_on_a_phone_sees_the_timetable_and_no_student(served, browsing):
    store_finals(served.db)
    page = browsing.page(served, "viewer", viewport=PHONE)
    for tab in ("", "/periods", "/versions", "/exams"):
        page.goto(f"/finals{tab}?term={TERM}")
        assert_accessible(page)
    page.get_by_role("link", name=BIO).click()
    expect(page.locator("#panel")).to_contain_text("SCI/101")
    assert_accessible(page)
    expect(page.locator("#undo, .grid-place, .grid-block.conflict")).to_have_count(0)
    assert PRIVATE not in page.content()
