from dataclasses import replace
from datetime import timedelta

import pytest

from tests.builders import at, placement, room_key
from tests.web.college import TERM, college, store
from ttdb.model.access import Actor
from ttdb.model.date_changes import CANCELLED, OccurrenceKey
from ttdb.model.drafts import DraftChangedError
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.term import Pin
from ttdb.services.drafts.carry import carry_over
from ttdb.services.drafts.dates import change_date
from ttdb.services.drafts.edit import RefusedError, add_moves, set_pin
from ttdb.services.drafts.log import create_draft, discard_draft, redo, undo
from ttdb.services.drafts.open_versions import OpenVersions
from ttdb.services.drafts.save import save_draft
from ttdb.services.maintenance import prune
from ttdb.services.move import move
from ttdb.services.names import Destination
from ttdb.settings import SolverSettings

ANN, BOB = (Actor(name, frozenset({"scheduler"})) for name in ("ann", "bob"))
BIO, ECO, ART = (MeetingKey(course, "01") for course in ("BIO 101", "ECO 100", "ART 100"))
LATE = "TR 11:00-11:50"


@pytest.fixture
def versions(database):
    store(database)
    create_draft(database, TERM, "A", ANN)
    return OpenVersions(database, SolverSettings())


def moved(versions, *where, draft="A", actor=ANN, **options):
    return add_moves(versions, TERM, draft, actor, [Destination(*where)], **options)


def schedule_of(versions, name="A"):
    with versions.editing(TERM, name) as (_, version):
        return replace(
            version.schedule,
            placements=dict(version.schedule.placements),
            enrollments=dict(version.schedule.enrollments),
        )


def first_meeting_date(db):
    term = db.read_term(TERM)
    return term.calendar().list_dates(term.meetings[BIO].time, term.span(term.meetings[BIO]))[0]


def test_a_saved_draft_is_what_the_command_would_have_made(versions, database):
    database.copy_term(TERM, "C")
    # A student has both classes at that time, and loses one.
    assert moved(versions, "ECO 100", "MW 9:00", "SCI/102", reason="asked by Ecology").evaluation.dropped
    saved = save_draft(versions, TERM, "A", BOB, expected=1)
    by_command = move(database, "C", [Destination("ECO 100", "MW 9:00", "SCI/102")], SolverSettings())
    assert database.read_schedule(TERM) == database.read_schedule("C")
    assert (saved.version.number, saved.version.cost) == (2, by_command.after.cost)
    assert database.read_causes(TERM, 2)[ECO].reason == "asked by Ecology"
    assert (saved.draft.base, saved.draft.edits) == (2, [])
    assert [(each.author, each.kind) for each in saved.draft.log] == [("ann", "edit"), ("bob", "save")]


def test_undo_gives_students_their_seats_back_and_a_new_server_sees_the_same(versions, database):
    before = schedule_of(versions)
    moved(versions, "ECO 100", "MW 9:00", "SCI/102")
    after = schedule_of(versions)
    assert after.enrollments != before.enrollments
    undo(database, TERM, "A", ANN)
    assert schedule_of(versions) == before
    redo(database, TERM, "A", ANN)
    assert schedule_of(versions) == schedule_of(OpenVersions(database, SolverSettings())) == after
    undo(database, TERM, "A", ANN)
    moved(versions, "ECO 100", LATE)
    with pytest.raises(InputError, match="nothing to redo"):
        redo(database, TERM, "A", ANN)


def test_drafts_of_one_version_do_not_see_each_other(versions, database):
    create_draft(database, TERM, "B", BOB)
    moved(versions, "ECO 100", LATE, "SCI/101")
    set_pin(versions, TERM, "A", ANN, "BIO 101")
    moved(versions, "BIO 101", LATE, "SCI/101", draft="B")
    assert schedule_of(versions).placements[BIO] == placement("MW 09:00-09:50", "SCI/101")
    assert schedule_of(versions, "B").placements[ECO] == placement("MW 10:00-10:50", "SCI/101")


def test_nobody_overwrites_what_they_have_not_seen(versions, database):
    moved(versions, "ECO 100", LATE, expected=0)
    for late in (
        lambda: moved(versions, "ECO 100", "TR 9:00", actor=BOB, expected=0),
        lambda: undo(database, TERM, "A", BOB, expected=0),
        lambda: discard_draft(database, TERM, "A", expected=0),
        lambda: save_draft(versions, TERM, "A", BOB, expected=0),
    ):
        with pytest.raises(DraftChangedError, match="ann: ECO 100/01 to TR 11:00-11:50"):
            late()
    assert database.drafts.read(TERM, "A").number == 1


def test_a_conflict_is_refused_unless_forced_and_is_then_accepted(versions):
    with pytest.raises(RefusedError, match="BIO 101/01 has SCI/101"):
        moved(versions, "ECO 100", "MW 9:00", "SCI/101")
    moved(versions, "ECO 100", "MW 9:00", "SCI/101", force=True)
    info = save_draft(versions, TERM, "A", ANN).version
    assert (info.hard, info.accepted) == (0, 1)


def test_a_pin_binds_the_draft_at_once_and_the_term_when_saved(versions, database):
    moved(versions, "BIO 101", None, "SCI/102")
    set_pin(versions, TERM, "A", ANN, "BIO 101", only="room")
    with pytest.raises(RefusedError, match="pinned") as refusal:
        moved(versions, "BIO 101", None, "SCI/101", force=True)
    assert not refusal.value.may_force
    assert database.read_term(TERM).pins == {}
    save_draft(versions, TERM, "A", ANN)
    assert database.read_term(TERM).pins == {BIO: Pin(None, room_key("SCI/102"))}
    set_pin(versions, TERM, "A", ANN, "BIO 101", pinned=False)
    moved(versions, "BIO 101", None, "SCI/101")
    save_draft(versions, TERM, "A", ANN)
    assert database.read_term(TERM).pins == {}


def test_one_date_is_moved_cancelled_and_restored(versions, database):
    day = first_meeting_date(database)
    later = day + timedelta(7)

    def change(action, on, *where):
        return change_date(versions, TERM, "A", ANN, action, Destination("BIO 101", *where), str(on))

    with pytest.raises(RefusedError, match="ECO 100/01"):
        change("move", day, "10:00", "SCI/101")
    change("move", day, None, "SCI/102")
    change("cancel", later)
    assert save_draft(versions, TERM, "A", ANN).notes == []
    changes = database.read_schedule(TERM).date_changes
    assert changes[OccurrenceKey(BIO, day)].room == room_key("SCI/102")
    assert changes[OccurrenceKey(BIO, later)] == CANCELLED
    change("restore", day)
    save_draft(versions, TERM, "A", ANN)
    assert list(database.read_schedule(TERM).date_changes) == [OccurrenceKey(BIO, later)]


@pytest.mark.parametrize("makes_a_version", [True, False])
def test_a_draft_is_carried_over_a_reload_and_says_what_no_longer_applies(
    versions, database, makes_a_version
):
    moved(versions, "ART 100", None, "SCI/102")
    moved(versions, "ECO 100", LATE)
    moved(versions, "BIO 210", None, "SCI/101", actor=BOB)
    change_date(versions, TERM, "A", ANN, "cancel", Destination("BIO 101"), str(first_meeting_date(database)))
    set_pin(versions, TERM, "A", ANN, "BIO 101")
    term = college()
    del term.meetings[ART], term.sections[ART.section_key], term.enrollments[RequestKey("Zq7-1", "ART 100")]
    term.meetings[ECO] = replace(term.meetings[ECO], time=at("TR 09:00-09:50"), room=room_key("ELM/1"))
    store(database, term) if makes_a_version else database.write_term(term)

    with pytest.raises(InputError, match="Carry the draft over"):
        save_draft(versions, TERM, "A", ANN)
    draft = carry_over(versions, TERM, "A", ANN, expected=5)
    assert [each.text.partition("No longer applies: ")[2] for each in draft.lost] == [
        "ART 100/01 is no longer offered.",
        "ECO 100/01 has since been moved to TR 09:00-09:50 in ELM/1.",
    ]
    assert [each.author for each in draft.edits] == ["bob", "ann", "ann"]
    save_draft(versions, TERM, "A", ANN)
    saved = database.read_version(TERM)
    assert saved.schedule.placements[MeetingKey("BIO 210", "01")].room == room_key("SCI/101")
    assert (len(saved.schedule.date_changes), list(saved.term.pins)) == (1, [BIO])


def test_an_edit_whose_place_another_draft_took_is_not_carried(versions, database):
    create_draft(database, TERM, "B", BOB)
    moved(versions, "ECO 100", LATE, "SCI/101")
    moved(versions, "BIO 101", LATE, "SCI/101", draft="B")
    save_draft(versions, TERM, "B", BOB)
    (lost,) = carry_over(versions, TERM, "A", ANN).lost
    assert "BIO 101/01 has SCI/101" in lost.text


def test_a_draft_follows_its_term_and_keeps_its_base_from_pruning(versions, database):
    moved(versions, "ECO 100", LATE)
    store(database)
    assert prune(database, 1).removed == {TERM: []}
    database.copy_term(TERM, "C")
    database.delete_term(TERM)
    database.rename_term("C", TERM)
    assert schedule_of(versions).placements[ECO].time == at(LATE)
    discard_draft(database, TERM, "A")
    assert prune(database, 1).removed == {TERM: [1]}


@pytest.mark.parametrize("name", ["", " ", "x" * 61, "a\0b", " A "])
def test_a_name_must_be_short_printable_and_new(versions, database, name):
    with pytest.raises(InputError, match="name"):
        create_draft(database, TERM, name, ANN)
