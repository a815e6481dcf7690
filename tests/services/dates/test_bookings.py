"""`book`, `unbook` and `free`."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from tests.builders import add_room, new_term
from tests.services.dates.office import THU, TUE, WED
from ttdb.db import open_database
from ttdb.model.errors import InputError
from ttdb.services.dates.rooms import book

BOOKINGS = "booking,title,start_date,end_date,days,start,end,building,room\n"


def free(office, on, time, *more):
    rooms = office("free", "--on", on, "--time", time, *more, "--json").json["rooms"]
    return [f"{each['building']}/{each['room']}" for each in rooms]


def test_a_booking_shows_in_every_version_survives_loads_and_puts_none_out_of_date(office):
    office("cancel", "ART/1", "--on", TUE)
    booked = office(
        "book", "A/1", "--on", "2031-09-01..2031-09-20", "--time", "W 6pm-8pm", "--title", "Chess", "--json"
    )
    assert booked.json["dates"] == ["2031-09-03", WED, "2031-09-17"]
    assert office.on(WED) == office.on(WED, "version = 1") == ["Chess 18:00-20:00 A/1"]
    office("move", "BIO/1", "--room", "A/3")
    office.load(bookings=BOOKINGS + f"X,Fair,{WED},,,9:00,10:00,A,2\n")
    assert [each["booking"] for each in office("dates", "--json").json["bookings"]] == ["ttdb-1", "X"]
    assert "loaded from a table" in office.refused("unbook", "ttdb-1", "X")
    assert len(office.on(WED)) == 2
    office("unbook", "ttdb-1")
    assert office.on(WED) == ["Fair 09:00-10:00 A/2"]


def test_a_room_that_is_taken_or_shut_is_refused_with_the_reason(office):
    office.load(preferences="kind,who,level,days\nroom,A/3,never,W\n")

    def refusal(room, on, time):
        return office.refused("book", room, "--on", on, "--time", time, "--title", "Talk")

    assert f"ART/1 has A/1 at 09:00-10:00 on {THU}" in refusal("A/1", f"{WED}..{THU}", "9:30-10:30")
    assert "A/3 is not open then" in refusal("A/3", WED, "9:00-10:00")
    office("book", "A/2", "--on", TUE, "--time", "22:00-01:00", "--title", "Ball")
    assert "booking ttdb-1 (Ball)" in refusal("A/2", WED, "00:30-02:00")
    assert "needs an end" in refusal("A/2", WED, "9:00")
    assert "a Wednesday" in refusal("A/2", WED, "F 9:00-10:00")


def test_a_room_is_taken_while_the_published_version_has_it(office):
    office.publish()
    office("move", "BIO/1", "--room", "A/3")
    wanted = "book", "A/2", "--on", TUE, "--time", "9:00-10:00", "--title", "Talk"
    assert "version 1, which is still the published one" in office.refused(*wanted)
    office.publish()
    office(*wanted)


def test_of_those_who_book_at_once_one_succeeds(db_location):
    term, start = new_term(), Barrier(4)
    add_room(term, "A/1")
    with open_database(db_location) as db:
        db.write_term(term)

    def succeeds(title):
        with open_database(db_location) as db:
            start.wait()
            try:
                return bool(book(db, "T1", "A/1", "2030-09-04", "9:00-10:00", title))
            except InputError:
                return False

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(succeeds, "abcd")) == 1


def test_free_rooms_go_by_date_size_and_features(office):
    office.load(holidays=f"date\n{THU}\n")
    assert free(office, TUE, "9:00-10:00") == ["B/1", "A/3"]
    assert free(office, THU, "9:00-10:00", "--seats", 20) == ["A/1", "A/2", "A/3"]
    assert free(office, THU, "9:00-10:00", "--feature", "Piano") == ["A/3"]
    assert free(office, f"{TUE}..{THU}", "11:00-12:00", "--building", "a") == ["A/2", "A/3"]
    assert "Did you mean 'piano'" in office.refused(
        "free", "--on", TUE, "--time", "9-10", "--feature", "pianno"
    )


def test_loaded_bookings_are_checked_and_the_solver_keeps_clear_of_them(office):
    rows = f"X,Fair,{TUE},,,9:00,10:00,A,2\nY,Sale,{TUE},,,9:30,11:00,A,2\n"
    office.load(bookings=BOOKINGS + rows)
    assert len(office.findings("booking_clash")) == 3
    office("move", "LAW/1", "--room", "A/3")
    office.repair()
    assert "BIO TR 09:00 A/3" in office.weekly()
    assert office.findings("booking_clash") == [
        f"Booking X (Fair) is at 09:00-10:00 in A/2, but booking Y (Sale) has A/2 at 09:30-11:00 on {TUE}."
    ]
