import shutil

import pytest

from tests.services.nightly.office import TABLES
from ttdb.services.nightly import sources as nightly_sources


def assert_refused(office, before, case=None):
    report = office.night()
    assert (report["outcome"], report["status"]) == ("refused", 2), case
    assert office.everything() == before, case
    return report["summary"]


def test_a_missing_empty_or_half_copied_source_leaves_last_nights_schedule(running):
    office, before = running, running.everything()
    for table in ("classes", "requests"):
        whole = office.file(table).read_bytes()
        cuts = 0, whole.index(b"\n") + 1, len(whole) * 3 // 4
        for content in (None, *(whole[:size] for size in cuts)):
            office.file(table).unlink()
            if content is not None:
                office.file(table).write_bytes(content)
            assert f"{table}.csv" in assert_refused(office, before, (table, content))
            office.write_sources()
    shutil.rmtree(office.folder / "T1")
    assert_refused(office, before)
    (office.folder / "T1").mkdir()
    assert_refused(office, before)
    office.write_sources()
    assert office.night()["outcome"] == "unchanged"


@pytest.mark.parametrize(
    ("table", "lost"),
    [
        ("requests", 5 * len("S39,C3\n")),  # whole rows, and under a tenth of them
        ("students", 5 * len("S39,Name of S39\n")),  # they would stay, with no names
        ("students", 3),  # a shorter name is still a name
    ],
)
@pytest.mark.slow
def test_a_cut_that_leaves_a_good_table_is_seen_though_the_file_has_grown(running, table, lost):
    before, rows = running.everything(), TABLES[table]
    running.write(table, [*rows[:10], *(f"N{number},C0" for number in range(20)), *rows[10:]])
    running.file(table).write_bytes(running.file(table).read_bytes()[:-lost])
    assert f"{table}.csv" in assert_refused(running, before)


def test_a_large_loss_is_seen_with_no_earlier_night_and_loaded_with_force(running):
    shutil.rmtree(running.folder / ".ttdb-sources")
    running.write("requests", TABLES["requests"][:31])
    assert "50 of its 80 requests" in assert_refused(running, running.everything())
    assert running.night("--force")["outcome"] == "published"
    assert running.night()["outcome"] == "unchanged"


def test_another_terms_classes_are_refused_though_they_are_as_many(running):
    running.write("classes", [row.replace(",1,25", ",2,25") for row in TABLES["classes"]])
    assert "6 of its 6 sections" in assert_refused(running, running.everything())


def test_a_days_adds_drops_and_renamed_files_pass(running):
    rows = TABLES["requests"]
    running.write("requests", [rows[0], *reversed(rows[3:-3]), "S00,C4"])
    running.file("rooms").rename(running.file("rooms_monday"))
    assert running.night()["outcome"] == "published"


def test_a_file_that_is_still_being_written_is_refused(running, monkeypatch):
    load, before = nightly_sources.load, running.everything()

    def load_during_copy(*arguments, **options):
        report = load(*arguments, **options)
        running.add("requests", "S01,C4")
        return report

    running.add("requests", "S00,C4")
    monkeypatch.setattr(nightly_sources, "load", load_during_copy)
    assert "requests.csv changed while" in assert_refused(running, before)
