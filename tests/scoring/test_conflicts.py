from datetime import date

from tests.builders import add_class, placement, room_key
from tests.scoring.scores import NINE, campus, instance, meeting_key, schedule, scored
from ttdb.scoring.timetable import Timetable

WEDNESDAY = "W 09:30-10:20"
BIO, ART = meeting_key("BIO/1"), meeting_key("ART/1")


def two_classes(**fields):
    term = campus()
    add_class(term, "BIO/1", [NINE], **fields)
    add_class(term, "ART/1", [WEDNESDAY], end_date=date(2030, 9, 13), **fields)
    return term


def hard(term, places):
    return [conflict for conflict in scored(term, places).violations if conflict.level == "hard"]


def test_a_room_clash_has_its_meetings_its_room_and_the_dates_that_they_share():
    (conflict,) = hard(two_classes(), {"BIO/1": (NINE, "A/1"), "ART/1": (WEDNESDAY, "A/1")})

    assert (conflict.kind, conflict.meetings, conflict.others) == ("room_clash", (ART,), (BIO,))
    assert conflict.rooms == (room_key("A/1"),)
    assert conflict.dates == (date(2030, 9, 4), date(2030, 9, 11))


def test_a_move_meets_the_conflict_that_the_scorer_finds_once_it_is_made():
    term = two_classes(professors=("ada",))
    made = instance(term)
    timetable = Timetable(made, schedule({"BIO/1": (NINE, "A/1")}))

    foreseen = timetable.conflicts(made.event_of[ART], placement(WEDNESDAY, "B/1"))

    assert foreseen == hard(term, {"BIO/1": (NINE, "A/1"), "ART/1": (WEDNESDAY, "B/1")})
    assert [(each.kind, each.professors) for each in foreseen] == [("professor", ("ada",))]
