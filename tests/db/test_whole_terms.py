from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from sqlalchemy import func, select

from tests.db.samples import full_exam_version, full_term, full_version
from ttdb.db.connection import Connector
from ttdb.db.location import parse_location
from ttdb.db.tables import metadata
from ttdb.db.whole_terms import CODE_COLUMNS, rows_of
from ttdb.model.drafts import Draft, DraftEntry
from ttdb.model.keys import MeetingKey
from ttdb.model.proposals import Amendment, Proposal
from ttdb.model.row_edits import RowEdit
from ttdb.model.sources import KeptSource, SourceFile

SOURCE = KeptSource([SourceFile("a.csv", b"\xff\0")], "{}")


def store(database, code, template="T0"):
    term = replace(full_term(code), template=template)
    database.write_term(replace(term, name="at first"))
    database.write_term(term)
    schedule, score, provenance, trace = full_version()
    database.write_version(term, schedule, score, replace(provenance, template=template), trace)
    database.write_source(code, SOURCE)
    database.exams.write(full_exam_version(code))
    database.begin_publication(code, 1, "site", datetime.now(UTC), 1)
    database.record_publication(code, 1, "site", datetime.now(UTC))
    database.start_run(code)
    database.drafts.create(draft := Draft(code, "A", 1, "ann", datetime.now(UTC)))
    database.drafts.append(draft, [DraftEntry(1, "ann", datetime.now(UTC), "edit", "Moved")])
    cancel = Amendment("cancel", MeetingKey("BIO 101", "01"))
    database.proposals.add(code, Proposal(0, "BIO", "ann", datetime.now(UTC), cancel, "offered", "cancelled"))
    database.row_edits.add(code, [RowEdit("ann", datetime.now(UTC), "Added a room")])
    database.jobs.add(code, "solve", "Solve", {})
    return term


@pytest.fixture
def count_rows(db_location):
    def count():
        with closing(Connector(parse_location(db_location))) as connector, connector.reading() as connection:
            return {
                n: connection.scalar(select(func.count()).select_from(t)) for n, t in metadata.tables.items()
            }

    return count


def test_every_table_belongs_to_a_term_or_is_known_not_to():
    """If this fails, give the new table a foreign key that leads to its term, or see to it in whole_terms."""
    shared = {name for name, table in metadata.tables.items() if rows_of(table, 1) is None}
    assert shared == {"calendar_day", "nightly_run", "link_secret", "student_link"}


def test_every_reference_is_one_that_a_copy_and_a_rename_follow():
    columns = [column for table in metadata.tables.values() for column in table.columns]
    loose = {
        str(c) for c in columns if c.name.endswith("_id") and c.type.python_type is int and not c.foreign_keys
    }
    assert loose == set()
    by_code = {str(c) for c in columns if c.name.split("_")[-1] in ("term", "template", "original")}
    assert by_code == {"nightly_run.term", *map(str, CODE_COLUMNS)}


def test_a_copy_is_equal_unpublished_and_outlives_its_original(database, count_rows):
    term, before = store(database, "T1"), count_rows()
    original = database.read_version("T1")
    database.copy_term("T1", "C")
    uneven = {name for name, count in count_rows().items() if count != 2 * before[name]}
    assert uneven == {"calendar_day", "publication", "nightly_run", "job", "term_copy"}
    database.copy_term("C", "D")
    assert (database.relatives("T1"), database.relatives("D")) == ({"C", "D"}, {"T1", "C"})

    database.delete_term("T1")
    info = replace(original.info, term="C", is_published=False)
    assert database.read_version("C") == replace(original, info=info, term=replace(term, code="C"))
    assert (database.read_source("C"), database.publications("C"), database.originals()) == (SOURCE, [], {})
    # New rows get ids of their own.
    store(database, "T1")


def test_deleting_leaves_no_row_and_takes_none_of_another_term(database, count_rows):
    store(database, "T1")
    before, kept = count_rows(), database.read_version("T1")
    store(database, "T2")
    database.delete_term("T2")
    assert (count_rows(), database.read_version("T1")) == (before, kept)


@pytest.mark.parametrize("new_code", ["NEW", ""])
def test_a_term_follows_its_template_and_its_versions_stay_current(database, new_code):
    store(database, "OLD")
    term = replace(store(database, "T1", template="OLD"), template=new_code)
    assert database.template_users("OLD") == ["T1"]
    database.rename_term("OLD", new_code) if new_code else database.delete_term("OLD")
    version = database.read_version("T1")
    assert (version.term, version.info.provenance.template) == (term, new_code)
    database.write_term(term)
    assert (database.revisions("T1"), database.fingerprint("T1")) == ([1, 2], version.info.fingerprint)
    assert {run.term for run in database.runs()} == {"T1", new_code} - {""}
