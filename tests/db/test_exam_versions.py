from dataclasses import replace
from datetime import UTC, datetime

import pytest

from tests.db.samples import full_exam_version, full_term, full_version
from ttdb.model.errors import InputError


def test_a_version_reads_back_whole_whatever_is_loaded_later(database):
    database.write_term(term := full_term())
    stored = database.exams.write(full_exam_version())
    database.write_term(replace(term, exams={}, exam_periods={}))
    assert database.exams.read("T1") == stored
    assert list(database.exams.read("T1").exams) == ["Cells", "Art"]
    assert database.exams.read("T1", students=False).exams["Cells"].students == {}
    with pytest.raises(InputError, match="no exam version 2"):
        database.exams.read("T1", 2)


def test_the_tables_of_exams_put_no_version_of_the_classes_out_of_date(database):
    database.write_term(term := full_term())
    before = database.fingerprint("T1")
    database.write_term(changed := replace(term, exams={}, exam_rules=[]))
    assert (database.fingerprint("T1"), database.read_term("T1")) == (before, changed)


def test_pruning_keeps_what_was_published_and_a_copy_is_not_published(database):
    database.write_term(full_term())
    database.write_version(full_term(), *full_version())
    for _ in range(4):
        database.exams.write(full_exam_version())
    for number in (1, 2):
        database.begin_publication("T1", 1, "site", now := datetime.now(UTC), number)
        database.record_publication("T1", 1, "site", now)
    database.prune("T1", 1)
    database.copy_term("T1", "T2")
    assert [(each.number, each.is_published) for each in database.exams.of("T1")] == [(1, 0), (2, 1), (4, 0)]
    assert (database.exams.published_before("T1", 2), database.exams.published_before("T2", 2)) == (1, None)
    assert database.exams.published("T2") is None
    assert database.exams.read("T2").exams == full_exam_version().exams
