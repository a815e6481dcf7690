from contextlib import closing
from dataclasses import replace

import pytest
from sqlalchemy import func, select

from tests.db.samples import SOURCE, store_full_term
from ttdb.db.connection import Connector
from ttdb.db.location import parse_location
from ttdb.db.tables import metadata
from ttdb.db.whole_terms import CODE_COLUMNS, rows_of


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
    term, before = store_full_term(database, "T1"), count_rows()
    original = database.read_version("T1")
    database.copy_term("T1", "C")
    uneven = {name for name, count in count_rows().items() if count != 2 * before[name]}
    assert uneven == {
        "calendar_day",
        "publication",
        "unfinished_publication",
        "nightly_run",
        "job",
        "term_copy",
    }
    database.copy_term("C", "D")
    assert (database.relatives("T1"), database.relatives("D")) == ({"C", "D"}, {"T1", "C"})

    database.delete_term("T1")
    info = replace(original.info, term="C", is_published=False)
    assert database.read_version("C") == replace(original, info=info, term=replace(term, code="C"))
    assert (database.read_source("C"), database.publications("C"), database.originals()) == (SOURCE, [], {})
    # New rows get ids of their own.
    store_full_term(database, "T1")


def test_deleting_leaves_no_row_and_takes_none_of_another_term(database, count_rows):
    store_full_term(database, "T1")
    before, kept = count_rows(), database.read_version("T1")
    store_full_term(database, "T2")
    database.delete_term("T2")
    assert (count_rows(), database.read_version("T1")) == (before, kept)


@pytest.mark.parametrize("new_code", ["NEW", ""])
def test_a_term_follows_its_template_and_its_versions_stay_current(database, new_code):
    store_full_term(database, "OLD")
    term = replace(store_full_term(database, "T1", template="OLD"), template=new_code)
    assert database.template_users("OLD") == ["T1"]
    database.rename_term("OLD", new_code) if new_code else database.delete_term("OLD")
    version = database.read_version("T1")
    assert (version.term, version.info.provenance.template) == (term, new_code)
    database.write_term(term)
    assert (database.revisions("T1"), database.fingerprint("T1")) == ([1, 2], version.info.fingerprint)
    assert {run.term for run in database.runs()} == {"T1", new_code} - {""}
