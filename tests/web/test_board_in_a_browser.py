"""The board, as a scheduler and a viewer work it in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.browser import PHONE
from tests.builders import add_class, add_room, at, room_key
from tests.web.browsing import assert_accessible
from tests.web.college import PRIVATE, TERM, TIMES, college, store
from ttdb.model.keys import MeetingKey

pytestmark = pytest.mark.slow
ROOM = f"/board?term={TERM}&room=SCI/101"
BIO = MeetingKey("BIO 101", "01")


@pytest.fixture(autouse=True)
def patience():
    expect.set_options(timeout=30_000)


def block(page, name, track="Monday"):
    return page.get_by_role("group", name=track).get_by_role("button", name=name)


def places(page, track):
    return page.get_by_role("group", name=track).locator(".grid-place")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def told(page, text):
    expect(page.locator("#outcome")).to_contain_text(text)


def test_drag_undo_redo_and_save(served, browsing):
    page = browsing.page(served, "scheduler")
    page.goto(ROOM)
    block(page, "BIO 101/01").hover()
    assert_accessible(page)
    page.mouse.down()
    page.mouse.move(600, 500, steps=3)
    places(page, "Tuesday").first.hover()
    expect(page.locator("#hint")).to_contain_text("Taken. The professor has another class.")
    assert_accessible(page)
    places(page, "Tuesday").last.hover()
    page.mouse.up()
    told(page, f"BIO 101/01 to {TIMES[3]}")
    press(page, "Undo")
    told(page, "Undone")
    expect(block(page, "BIO 101/01")).to_be_visible()
    page.goto(ROOM)
    press(page, "Redo")
    expect(block(page, "BIO 101/01", "Thursday")).to_be_visible()
    press(page, "Save as a version")
    told(page, "Saved 1 edit as version 2")
    assert str(served.db.read_schedule(TERM).placements[BIO].time) == TIMES[3]
    for path in ("/drafts", "/drafts/log"):
        page.goto(f"{path}?term={TERM}&draft=scheduler's draft")
        assert_accessible(page)
    expect(page.locator("tbody tr")).to_have_count(4)
    page.goto(f"/drafts?term={TERM}")
    page.once("dialog", lambda question: question.accept())
    press(page, "Discard")
    expect(page.get_by_text("There is no draft yet")).to_be_visible()


def test_a_chain_a_pin_and_one_date_by_keyboard_alone(served, browsing):
    page = browsing.page(served, "scheduler")
    page.goto(ROOM)
    expect(block(page, "BIO 101/01")).to_be_visible()
    page.get_by_role("application").focus()

    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    keys("ArrowDown", "Enter")
    expect(places(page, "Monday")).to_have_count(2)
    keys("ArrowDown", "Enter")
    expect(page.get_by_role("heading", name="This place is taken")).to_be_focused()
    expect(page.locator("#panel")).to_contain_text("ECO 100/01 has SCI/101")
    expect(page.locator("#chains button").first).to_contain_text("then ECO 100/01")
    assert_accessible(page)
    keys("Tab", "Tab", "Enter")
    told(page, f"BIO 101/01 to {TIMES[1]}")
    expect(block(page, "BIO 101/01")).to_be_focused()

    keys("Enter")
    expect(page.get_by_role("button", name="Pin", exact=True)).to_be_visible()
    keys("p")
    told(page, "BIO 101/01 pinned")
    keys("d")
    assert_accessible(page)
    keys("Tab", "ArrowDown", "Tab", "Enter")
    told(page, "cancelled")
    keys("Escape", "Control+z")
    told(page, "Undone: BIO 101/01 on")
    keys("Control+y")
    told(page, "Redone")
    assert len(served.db.drafts.of_term(TERM)[0].edits) == 3


def test_a_refused_place_says_why_and_can_be_forced(served, browsing):
    page = browsing.page(served, "scheduler")
    page.goto(f"/board?term={TERM}&room=ELM/2&class=BIO 101/01")
    places(page, "Tuesday").last.click()
    expect(page.locator("#panel")).to_contain_text("This place is refused")
    expect(page.locator("#panel .reasons")).to_contain_text("10")
    press(page, "Force it")
    told(page, "(forced)")
    block(page, "has a conflict", "Tuesday").click()
    press(page, "One date only…")
    page.get_by_label("New room").fill("SCI/102")
    page.get_by_label("New time").fill("9:00")
    press(page, "Change this date")
    expect(page.get_by_role("alert")).to_contain_text("BIO 210/01")
    press(page, "Force it")
    told(page, "in SCI/102 (forced)")


def test_another_persons_edit_and_a_reload_are_shown_and_nothing_is_lost_unseen(served, browsing):
    other, draft = served.client("scheduler2"), {"term": TERM, "draft": "Ours"}
    other.post("/api/drafts/create", json=draft)
    page = browsing.page(served, "scheduler")
    page.goto(f"{ROOM}&draft=Ours&class=BIO 101/01")
    expect(places(page, "Tuesday")).to_have_count(2)
    other.post(
        "/api/drafts/move", json=draft | {"expected": 0, "moves": [{"class": "ECO 100", "time": TIMES[2]}]}
    )
    places(page, "Tuesday").last.click()
    told(page, "scheduler2: ECO 100/01 to")
    places(page, "Tuesday").last.click()
    told(page, "BIO 101/01 to")

    term = college()
    del term.meetings[BIO], term.sections[BIO.section_key]
    term.enrollments = {}
    store(served.db, term)
    page.reload()
    expect(page.get_by_role("button", name="Save as a version")).to_be_disabled()
    press(page, "Carry it over")
    expect(page.locator("#panel")).to_contain_text("BIO 101/01 is no longer offered")
    expect(block(page, "ECO 100/01", "Tuesday")).to_be_visible()


def test_an_unplaced_class_is_placed_from_suggestions_on_a_phone(served, browsing):
    term = college()
    add_class(term, "NEW 1/01", TIMES)
    store(served.db, term)
    page = browsing.page(served, "scheduler", PHONE, color_scheme="dark")
    page.goto(f"/board?term={TERM}")
    page.get_by_role("button", name="NEW 1/01").click()
    press(page, "Suggest places")
    expect(page.locator("#chains button").first).to_be_visible()
    assert_accessible(page)
    page.locator("#chains button").first.click()
    told(page, "from no place")
    expect(page.locator("#panel")).not_to_contain_text("Unplaced")


def test_a_viewer_reads_and_changes_nothing(served, browsing):
    page = browsing.page(served, "viewer")
    page.goto(ROOM)
    block(page, "BIO 101/01").click()
    page.get_by_role("link", name="Prof. P1").click()
    expect(block(page, "BIO 210/01", "Tuesday")).to_be_visible()
    page.get_by_label("View").select_option("department")
    expect(block(page, "ECO 100/01")).to_be_visible()
    assert_accessible(page)
    assert page.locator(".grid-place, #save, dialog").count() == 0
    assert page.locator("#panel button").all_inner_texts() == ["Close"]
    assert PRIVATE not in page.content()


def test_a_view_that_is_chosen_before_the_board_is_ready_has_the_class_in_hand(served, browsing):
    page, delayed = browsing.page(served, "viewer"), []
    page.route("**/api/board/class?*", lambda route: route.continue_() if delayed else delayed.append(route))
    with page.expect_request("**/api/board/class?*"):
        page.goto(f"/board?term={TERM}&professor=P1&class=BIO+101%2F01")
    page.get_by_label("View").select_option("department")
    expect(block(page, "ECO 100/01")).to_be_visible()
    delayed[0].continue_()
    expect(page.get_by_label("Which")).to_have_value("BIO")


def test_one_class_in_the_small_hours_does_not_hide_the_day(served, browsing):
    term = college()
    times = ["M 01:00-01:50", "M 07:00-07:50", "M 20:00-20:50"]
    for number, time in enumerate(times):
        add_class(term, f"LAB {number}/01", [time], time=at(time), room=room_key(f"ELM/{number % 2 + 1}"))
    store(served.db, term)
    page = browsing.page(served, "scheduler")
    page.goto(f"/board?term={TERM}&day=M")
    expect(block(page, "LAB 1/01", "ELM/2")).to_be_in_viewport(ratio=1)
    expect(block(page, "LAB 0/01", "ELM/1")).not_to_be_in_viewport()


def test_a_room_that_will_not_do_says_why_and_a_near_miss_keeps_the_class_in_hand(served, browsing):
    page = browsing.page(served, "scheduler")
    page.goto(f"/board?term={TERM}&day=M&class=BIO 101/01")
    expect(places(page, "SCI/102")).to_have_count(2)
    page.get_by_role("group", name="SCI/102").locator(".grid-line").click(position={"x": 5, "y": 5})
    places(page, "ELM/2").click()
    expect(page.get_by_role("heading", name="This place is refused")).to_be_visible()
    expect(page.locator("#panel .reasons")).to_contain_text("ELM/2 seats 10")


def test_a_long_name_of_a_building_leaves_the_rooms_number_in_sight(served, browsing):
    term, building = college(), "The Old Hall of Natural Philosophy"
    add_room(term, f"{building}/207", 30)
    store(served.db, term)
    page = browsing.page(served, "scheduler")
    for narrowed in ("", building):
        page.goto(f"/board?term={TERM}&day=M&building={narrowed}")
        expect(page.locator(".grid-head bdi", has_text="207")).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".grid-head b")).to_have_text(["207"])
