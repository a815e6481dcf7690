import re
import shlex
from dataclasses import replace

import pytest

from tests.services.nightly.office import PUBLISH, TABLES, command
from ttdb import engine
from ttdb.services.nightly import run as job

pytestmark = pytest.mark.slow


def test_a_change_is_repaired_published_and_recorded(office):
    assert office.night().items() >= {"outcome": "published", "version": 1, "status": 0}.items()
    displaced = office.close_a_used_room()
    report = office.night()
    assert (report["outcome"], report["changes"], office.published()) == ("published", len(displaced), 2)
    assert office.versions()[-1].provenance.parent == 1
    with office.database() as db:
        first, second = db.runs("T1")
    assert (second.outcome, second.version, second.summary) == ("published", 2, report["summary"])
    assert first.finished_at <= second.started_at <= second.finished_at


def test_with_nothing_changed_nothing_is_done(running, monkeypatch):
    before = running.everything()
    running.write_sources()
    monkeypatch.delattr(engine, "solve")
    monkeypatch.delattr(job, "check")
    status, out, err = running.nightly()
    assert (status, out.splitlines()[0], err) == (0, "T1: unchanged", "")
    assert running.everything() == before
    assert running.outcomes() == ["published", "unchanged"]


def test_a_changed_setting_brings_one_repair(running):
    running.configure(solve="moves = 1000\n[weights]\nempty_seats = 9")
    assert [running.night()["outcome"] for _ in range(2)] == ["published", "unchanged"]


def test_a_random_start_is_never_used_for_a_repair(running):
    running.configure(solve='moves = 1000\nstart = "random"\nseed = 5')
    assert running.night()["changes"] == 0


def test_the_policy_never_stores_drafts_and_builds_on_the_latest(office):
    office.configure("")
    for student in ("N1", "N2", "N3"):
        office.add("requests", f"{student},C0")
        assert office.night()["outcome"] == "draft"
    assert [info.provenance.parent for info in office.versions()] == [None, 1, 2]
    assert (office.night()["outcome"], office.site.exists()) == ("unchanged", False)
    office.configure(PUBLISH)
    assert (office.night()["outcome"], office.published()) == ("published", 3)


def test_too_many_changes_are_held_until_the_policy_allows_them(running):
    count = len(running.close_a_used_room())
    running.configure(PUBLISH.replace("10", str(count - 1)))
    for _ in range(2):
        report = running.night()
        assert (report["outcome"], report["status"], report["version"]) == ("held", 3, 2)
    assert running.published() == 1
    running.configure(PUBLISH.replace("10", str(count)))
    assert (running.night()["outcome"], running.published()) == ("published", 2)


def test_the_commands_in_a_summary_settle_a_held_draft(running, monkeypatch):
    running.close_a_used_room()
    running.configure(PUBLISH.replace("10", "0"))
    offered = re.findall(r": ttdb (.*)", running.night()["summary"])
    monkeypatch.chdir(running.folder)
    assert [command(*shlex.split(line)).status for line in offered] == [0, 0]
    assert (running.night()["outcome"], running.published()) == ("unchanged", 2)


def test_students_who_lose_a_seat_are_changes_and_their_own_drops_are_not(running):
    running.configure(PUBLISH.replace("10", "0"))
    running.write("requests", [row for row in TABLES["requests"] if row != "S07,C1"])
    assert running.night().items() >= {"outcome": "published", "changes": 0}.items()
    running.write("classes", [row.replace("C0,1,25", "C0,1,10") for row in TABLES["classes"]])
    asking = sum(row.endswith(",C0") for row in TABLES["requests"])
    assert running.night().items() >= {"outcome": "held", "changes": asking - 10}.items()


def test_an_incomplete_draft_is_explained_and_tried_again_from_the_published_version(running):
    running.add("classes", "HUGE,1,500,PH,P")
    for number in (2, 3):
        report = running.night()
        assert (report["outcome"], report["status"], report["version"]) == ("incomplete", 3, number)
        assert report["problems"] == 1 and "Left unplaced:\n  HUGE/1" in report["summary"]
    assert [info.provenance.parent for info in running.versions()] == [None, 1, 1]
    assert running.published() == 1


def test_a_problem_found_by_the_check_is_status_3_and_holds_nothing_back(office):
    office.write("classes", [row.replace("C0,1,25", "C0,1,2") for row in TABLES["classes"]])
    assert office.night().items() >= {"outcome": "published", "problems": 1, "status": 3}.items()


def test_a_rollback_is_not_undone(running):
    running.configure(solve="moves = 1000\nseed = 1")
    assert running.night()["version"] == 2
    assert running.by_hand("publish", "--version", 1, "--out", running.site).status == 0
    report = running.night()
    assert (report["outcome"], running.published()) == ("held", 1)
    assert "rolled back" in report["summary"]


def test_unpublished_edits_are_neither_published_nor_dropped_in_silence(running):
    with running.database() as db:
        first = db.read_version("T1")
        edited = replace(first.info.provenance, origin="edited", parent=1)
        db.write_version(first.term, first.schedule, first.score, edited)
    assert (running.night()["outcome"], running.published()) == ("unchanged", 1)
    running.add("requests", "N1,C0")
    assert "Version 2 was edited by hand" in running.night()["summary"]


def test_a_first_solve_passes_over_the_imported_version_and_uses_the_template(office):
    heading = "course,section,limit,professors,pattern,days,start,end,building,room"
    office.write_sources("T0")
    office.write("classes", [heading, "C0,1,25,PC0,P,MW,13:00,13:50,H,3"], "T0")
    office.file("requests", "T0").unlink()
    assert command("load", office.folder / "T0", "--db", office.location).status == 0
    rows = [f"{row},,,,," for row in TABLES["classes"][1:]]
    office.write("classes", [heading, *rows, "C9,1,25,PC9,P,MW,10:00,10:50,H,1"])
    office.configure('template = "T0"')
    assert office.night()["version"] == 2
    made = office.versions()[-1].provenance
    assert (made.parent, made.template) == (None, "T0")
    with office.database() as db:
        assert (
            db.read_schedule("T1").placements["C0", "1", 1] == db.read_schedule("T0").placements["C0", "1", 1]
        )


def test_one_terms_failure_stops_no_other_and_the_status_is_the_worst(office, monkeypatch):
    check, url = job.check, "postgresql://me:sesame@127.0.0.1/x"

    def faulty(db, term, *arguments, **options):
        if term == "BUG":
            raise ValueError(url)
        return check(db, term, *arguments, **options)

    monkeypatch.setattr(job, "check", faulty)
    for term in ("BUG", "HELD"):
        office.write_sources(term)
    with office.database() as db, db.lock_term("HELD", "solve"):
        office.configure(terms=("GONE", "BUG", "HELD", "T1"))
        status, out, _ = office.nightly()
        assert (status, office.outcomes()) == (1, ["refused", "failed", "busy", "published"])
        assert "ValueError" in out and "in faulty" in office.log.read_text()
        assert "sesame" not in out + office.log.read_text()
        office.configure(terms=("HELD", "GONE", "T1"))
        assert [office.nightly(*only).status for only in ((), ("--term", "HELD"), ("--term", "T1"))] == [
            2,
            4,
            0,
        ]


def test_the_log_is_plain_and_has_all_that_a_short_summary_leaves_out(office):
    office.add("classes", *(f"HUGE{number},1,500,PH{number},P" for number in range(20)))
    out = office.nightly().out
    log = office.log.read_text()
    assert len(out.splitlines()) < 20 and "17 more in the log" in out
    assert all(f"HUGE{number}/1" in log for number in range(20))
    assert all(re.match(r"\d{4}-\d\d-\d\dT", line) and line.isprintable() for line in log[:-1].split("\n"))
    office.nightly()
    assert office.log.read_text().startswith(log) and office.log.read_text() != log


def test_a_log_that_cannot_be_written_stops_nothing(office):
    office.log.mkdir()
    status, _, err = office.nightly()
    assert (status, office.published()) == (0, 1)
    assert "cannot be written" in err


ENTRY = '[[nightly.terms]]\nterm = "T1"\nsources = "T1"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "[[nightly.terms]]"),
        ("[nigthly]", "Did you mean 'nightly'?"),
        (ENTRY + "max_change = 3", "Did you mean 'max_changes'?"),
        (ENTRY + 'publish = "often"', "'never', 'when-complete' or 'always'"),
        (ENTRY + 'publish = "always"', 'out = "site"'),
        (ENTRY + 'publish = "when-complete"\nmax_changes = 1', 'out = "site"'),
        (ENTRY + 'publish = "when-complete"\nout = "site"', "max_changes = 20"),
        (ENTRY + ENTRY, "T1 is listed twice"),
        ('[nightly.terms]\nterm = "T1"', "double brackets"),
        ("[[nightly.terms]]\nterm = 20153", "nightly.terms.sources is missing"),
        (ENTRY.replace("T1", "T11"), "Did you mean 'T11'?"),
    ],
)
def test_a_wrong_setting_is_explained_before_anything_is_made(tmp_path, text, message):
    (tmp_path / "ttdb.toml").write_text(text)
    status, _, err = command("nightly", "--term", "T1")
    assert status == 2 and message in err
    assert [file.name for file in tmp_path.iterdir()] == ["ttdb.toml"]
