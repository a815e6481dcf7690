"""Which version is published, what a publication does to the folder, and revoking a link."""

import errno
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.builders import add_room
from tests.site.campus import (
    campus,
    links,
    move,
    read,
    remove_student,
    snapshot,
    store,
    student_page,
    text,
    version_shown,
)
from tests.systems import needs_links
from ttdb.db import open_database
from ttdb.model.errors import BusyError, InputError, TtdbError
from ttdb.services.publish import publish, revoke
from ttdb.site import destination, folders

ROOM = "public/T1/rooms/SCI_101.html"


def test_imported_versions_are_passed_over_if_there_is_any_other(db, out):
    store(db, *campus(), origin="imported")
    assert publish(db, "T1", out).version == 1
    store(db, *campus())
    store(db, *campus(), origin="imported")
    assert publish(db, "T1", out).version == 2


@pytest.mark.slow
def test_publishing_an_older_version_rolls_back(db, out):
    term, schedule = campus()
    store(db, term, schedule)
    move(schedule, "MATH 101", "MW 09:00-09:50", "SCI/102")
    store(db, term, schedule)
    assert publish(db, "T1", out).previous_version is None
    assert publish(db, "T1", out, version=1).previous_version == 2
    assert version_shown(out / ROOM) == 1
    assert [info.is_published for info in db.versions("T1")] == [True, False]
    publish(db, "T1", out, version=1)
    assert "New room Was in Science Hall 102" in text(student_page(out, "S1001"))


def test_a_version_whose_data_has_changed_needs_force(db, out):
    term, schedule = campus()
    store(db, term, schedule)
    add_room(term, "NEW/1")
    db.write_term(term)
    with pytest.raises(InputError, match=r"changed since version 1.*--force"):
        publish(db, "T1", out)
    assert not out.exists()
    assert "changed since version 1" in publish(db, "T1", out, force=True).warnings[0]


def test_a_version_with_a_hard_violation_needs_force(db, out):
    term, schedule = campus()
    move(schedule, "HUGE 1", "M 08:00-08:50", "SCI/102")
    store(db, term, schedule)
    with pytest.raises(InputError, match="1 hard violation"):
        publish(db, "T1", out)
    publish(db, "T1", out, force=True)
    assert "What is wrong" in text(out / "office/T1/index.html")


def test_a_missing_term_or_version_is_a_clear_error(db, out):
    db.write_term(campus("FALL")[0])
    with pytest.raises(InputError, match="Did you mean 'FALL'"):
        publish(db, "FAL", out)
    with pytest.raises(InputError, match="ttdb solve"):
        publish(db, "FALL", out)
    store(db, *campus("FALL"))
    with pytest.raises(InputError, match="no version 9"):
        publish(db, "FALL", out, version=9)


def test_a_term_that_another_job_holds_is_not_published(db, db_path, out):
    store(db, *campus())
    with open_database(db_path) as other, other.lock_term("T1", "solve"), pytest.raises(BusyError):
        publish(db, "T1", out)


@pytest.mark.slow
def test_pages_of_those_who_left_are_gone_and_the_others_keep_their_links(db, out):
    term, schedule = campus()
    store(db, term, schedule)
    publish(db, "T1", out)
    stays, leaves = student_page(out, "S1001"), student_page(out, "S1002")
    remove_student(term, schedule, "S1002")
    store(db, term, schedule)
    publish(db, "T1", out)
    assert version_shown(stays) == 2
    assert not list(out.rglob(leaves.stem + "*"))


def test_another_database_gives_other_links(db, out, published):
    store(db, *campus())
    publish(db, "T1", out)
    assert student_page(out, "S1001").name != student_page(published, "S1001").name


def test_publishing_one_term_leaves_another_alone_and_lists_both(db, out):
    for code in ("T1", "t1"):
        store(db, *campus(code))
    publish(db, "T1", out)
    before = [snapshot(out / audience / "T1") for audience in ("public", "students", "office")]
    publish(db, "t1", out)
    assert [snapshot(out / audience / "T1") for audience in ("public", "students", "office")] == before
    for index in ("public/index.html", "office/index.html"):
        assert "Fall T1" in text(out / index) and "Fall t1" in text(out / index)


@pytest.mark.parametrize("can_exchange", [True, False])
def test_what_ttdb_did_not_write_is_kept(db, out, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(folders, "_exchange", lambda *_: False)
    store(db, *campus())
    publish(db, "T1", out)
    own = [
        "notes.txt",
        "public/index.html",
        "public/T1/rooms/map.html",
        "students/T1/.htaccess",
        "office/T1/a/b",
    ]
    for name in own:
        (out / name).parent.mkdir(exist_ok=True)
        (out / name).write_text("mine")
    (out / "public/T1/empty").mkdir()
    store(db, *campus())
    publish(db, "T1", out)
    assert version_shown(out / ROOM) == 2
    assert [read(out / name) for name in own] == ["mine"] * len(own)
    assert (out / "public/T1/empty").is_dir()


@needs_links
def test_a_link_is_kept_as_a_link(db, out):
    store(db, *campus())
    publish(db, "T1", out)
    (out / "public/T1/shortcut").symlink_to("rooms")
    publish(db, "T1", out)
    assert (out / "public/T1/shortcut").is_symlink()


@pytest.mark.parametrize("name", ["public/T1/index.html", "public/T1/rooms", "office/T1", "public"])
@pytest.mark.slow
def test_a_file_in_the_way_is_refused_and_kept(db, out, name):
    (out / name).parent.mkdir(parents=True)
    (out / name).write_text("mine")
    store(db, *campus())
    with pytest.raises(InputError, match=re.escape(str(out / name))):
        publish(db, "T1", out)
    assert read(out / name) == "mine" and not (out / "students/T1").exists()


def test_folders_on_different_disks_are_each_built_on_their_own(db, out, monkeypatch):
    monkeypatch.setattr(destination, "_same_disk", lambda *_: False)
    for _ in range(2):
        store(db, *campus())
        publish(db, "T1", out)
    assert version_shown(out / ROOM) == 2 and not list(out.rglob(".ttdb-staging"))


def test_two_terms_can_be_published_to_one_folder_at_once(db, db_path, out):
    def publish_alone(code):
        with open_database(db_path) as own:
            return publish(own, code, out)

    for code in ("T1", "T2"):
        store(db, *campus(code))
    with ThreadPoolExecutor(2) as pool:
        assert all(report.front_page.exists() for report in pool.map(publish_alone, ("T1", "T2")))
    assert "Fall T1" in text(out / "public/index.html") and "Fall T2" in text(out / "public/index.html")


def test_a_full_disk_leaves_the_last_publication(db, out, monkeypatch):
    store(db, *campus())
    publish(db, "T1", out)
    before, create = snapshot(out), folders._create

    def fill_up(path, content, mode):
        if path.name == "links.csv":
            raise OSError(errno.ENOSPC, "No space left on device")
        create(path, content, mode)

    monkeypatch.setattr(folders, "_create", fill_up)
    store(db, *campus())
    with pytest.raises(TtdbError, match="No space left"):
        publish(db, "T1", out)
    assert snapshot(out) == before and len(db.publications("T1")) == 1


def test_revoking_moves_one_students_pages_at_once_and_for_good(db, out):
    for code in ("T1", "T2"):
        store(db, *campus(code))
        publish(db, code, out)
    old = [student_page(out, "S1001", code).stem for code in ("T1", "T2")]
    other = links(out)["S1002"]
    report = revoke(db, "S1001")
    for path, content in snapshot(out).items():
        assert not [name for name in old if name in str(path) or name.encode() in content]
    assert report.links == {code: links(out, code)["S1001"]["page"] for code in ("T1", "T2")}
    assert "Ada Quill" in text(out / report.links["T1"]) and (out / links(out)["S1001"]["calendar"]).is_file()
    publish(db, "T1", out)
    assert (links(out)["S1001"]["page"], links(out)["S1002"]) == (report.links["T1"], other)


def test_revoking_warns_of_a_site_that_was_moved_and_refuses_a_stranger(db, out):
    store(db, *campus())
    publish(db, "T1", out)
    out.rename(out.with_name("elsewhere"))
    assert "keeps the old link" in revoke(db, "S1001").warnings[0]
    with pytest.raises(InputError, match="No term has a student 'S9'"):
        revoke(db, "S9")


@pytest.mark.slow
def test_the_commands_publish_and_revoke(db, db_path, tmp_path):
    def ttdb(*arguments):
        command = [sys.executable, "-m", "ttdb", *arguments, "--db", db_path]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)

    store(db, *campus())
    (tmp_path / "ttdb.toml").write_text('[site]\ninstitution = "Elm College"')
    done = ttdb("publish", "--term", "T1", "--out", "site", "--json")
    assert "1 unplaced meeting" in done.stderr
    assert "Elm College" in text(tmp_path / json.loads(done.stdout)["front_page"])
    printed = ttdb("revoke", "S1001").stdout
    assert links(tmp_path / "site")["S1001"]["page"] in printed


def test_an_index_that_the_first_release_wrote_is_replaced(tmp_path):
    index = tmp_path / "public" / "index.html"
    with destination.open_destination(tmp_path) as folder:
        index.write_bytes(b"old\n<!-- Written by ttdb, which replaces this file at each publication. -->\n")
        folder.write_shared("public", "index.html", b"new")
    assert index.read_bytes().startswith(b"new")
