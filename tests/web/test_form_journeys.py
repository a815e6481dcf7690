"""Forms, proposals and availability, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.browser import PHONE
from tests.web.browsing import assert_accessible
from tests.web.college import MARKUP, TERM

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def patience():
    expect.set_options(timeout=30_000)


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()


def fill(page, **values):
    for name, value in values.items():
        page.locator(f"main [name={name}]:visible").fill(value)


def test_a_scheduler_edits_data_and_books_a_free_room(served, browsing):
    page = browsing.page(served, "scheduler")
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(f"/overview?term={TERM}")
    press(page, "Edit data", "link")
    press(page, "Change", "link")
    fill(page, capacity="22", department="BIOO")
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("Did you mean 'BIO'?")
    assert_accessible(page)
    fill(page, department="")
    press(page, "Save")
    expect(page.locator("tbody tr").first).to_contain_text("scheduler")
    expect(page.get_by_role("link", name="Bring it up to date")).to_be_visible()

    for table, noun, values, shown in [
        ("Wishes", "wish", {"who": "P1", "start": "09:00"}, "09:00-24:00"),
        ("Rules", "rule", {"classes": "BIO 101/01\nECO 100/01"}, "Never at once"),
        ("Policies", "policy", {"policy": MARKUP, "max_share": "50%", "end": "12:00"}, MARKUP),
        ("Closures", "closure", {"room": "ELM/2", "start_date": "2030-10-08"}, "2030-10-08"),
    ]:
        press(page, table, "link")
        press(page, f"Add a {noun}", "link")
        fill(page, **values)
        assert_accessible(page)
        press(page, "Save")
        expect(page.locator("tbody")).to_contain_text(shown)
    assert_accessible(page)

    press(page, "Free rooms", "link")
    fill(page, start_date="2030-10-07", end_date="2030-10-09", start="09:00", end="10:00")
    page.get_by_label("Mon").check()
    page.get_by_label("Wed").check()
    press(page, "Find")
    expect(page.locator("td.is-room")).to_have_text(["ELM/2", "SCI/102"])
    assert_accessible(page)
    press(page, "Book SCI/102", "link")
    fill(page, title="Open day")
    press(page, "Save")
    expect(page.locator("tbody")).to_contain_text("MW 09:00-10:00")
    press(page, "Remove")
    expect(page.get_by_text("has no bookings yet")).to_be_visible()


def test_a_department_proposes_and_the_office_answers(served, browsing):
    chair = browsing.page(served, "department", PHONE)

    def propose(name, kind, warning, **values):
        chair.goto(f"/department?term={TERM}")
        press(chair, f"Propose a change to {name}", "link")
        chair.get_by_role("radio", name=kind).check()
        fill(chair, note=MARKUP, **values)
        expect(chair.get_by_role("button", name="Send to the office")).to_be_disabled()
        press(chair, "Check")
        expect(chair.locator("#foresight")).to_contain_text(warning)
        assert_accessible(chair)
        press(chair, "Send to the office")
        expect(chair.locator("#toast")).to_contain_text("is with the office")

    propose("ECO 100/01", "Time or room", "BIO 101/01 has SCI/101", time="MW 9:00", room="SCI/101")
    propose("BIO 210/01", "Time or room", "breaks no hard rule", time="TR 11:00")
    propose("BIO 101/01", "New section", "has no room yet", time="TR 9:00", professors="P2")
    assert_accessible(chair)

    office = browsing.page(served, "scheduler")
    office.goto(f"/overview?term={TERM}")
    office.get_by_role("link", name="Proposals waiting 3").click()
    office.get_by_label("All shown").check()
    assert_accessible(office)
    press(office, "Accept")
    expect(office.locator("#outcome")).to_contain_text("Proposal 1 was left as it is")
    press(office, "Save the draft")
    expect(office.get_by_role("button", name="Save the draft")).to_have_count(0)
    press(office, "No. 1", "link")
    expect(office.locator("#foresight")).to_contain_text("It would break a hard rule")
    assert_accessible(office)
    fill(office, answer="That room is taken")
    press(office, "Decline")
    expect(office.locator(".badge")).to_have_text("declined")
    press(office, "Change list", "link")
    expect(office.locator("td.is-change")).to_have_text(["new section", "time or room"])

    press(chair, "Decided", "link")
    expect(chair.locator(".badge")).to_have_text(["on the change list", "on the change list", "declined"])
    expect(chair.locator("tbody")).to_contain_text("That room is taken")


def test_a_professor_marks_their_week_by_mouse_and_by_keyboard(served, browsing):
    page = browsing.page(served, "professor")
    page.goto(f"/overview?term={TERM}")
    press(page, "Availability", "link")
    page.locator("[data-cell='T 13:00']").drag_to(page.locator("[data-cell='W 14:30']"))
    press(page, "Friday, all day")
    page.get_by_label("Preferred", exact=True).check()
    page.locator("[data-cell='M 08:00']").focus()
    for key in ("ArrowDown", "Space", "ArrowDown", "Space"):
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="BIO 101, Monday 09:00: Preferred")).to_be_focused()
    assert_accessible(page)
    press(page, "Save")
    expect(page.locator("#toast")).to_have_text("Saved.")
    assert [(each.level, str(each.time)) for each in served.db.read_term(TERM).preferences] == [
        ("prefer", "M 08:30-09:30"),
        ("never", "F 00:00-24:00"),
        ("never", "TW 13:00-15:00"),
    ]

    page.set_viewport_size(PHONE)
    press(page, "Add dates away")
    fill(page, start_date="2030-10-07", end_date="2030-10-09")
    press(page, "Add")
    expect(page.locator("td.is-dates")).to_have_text("2030-10-07 until 2030-10-09")
    assert_accessible(page)


def test_a_slip_in_a_question_is_told_in_its_form(served, browsing):
    page = browsing.page(served, "scheduler")
    page.goto(f"/free?term={TERM}")
    fill(page, start_date="2030-10-07", start="18:00", end="17:00")
    press(page, "Find")
    expect(page.get_by_role("alert")).to_contain_text("not after the start")
    fill(page, end="19:00")
    press(page, "Find")
    expect(page.locator("tbody tr")).to_have_count(4)
    page.goto(f"/availability?term={TERM}")
    fill(page, professor="Nobody")
    press(page, "Open")
    expect(page.get_by_role("alert")).to_contain_text("has no professor 'Nobody'")
