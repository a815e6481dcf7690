"""After an error at any step of a publication, the site and the database agree."""

import pytest

from tests.site.campus import campus, store, version_shown
from ttdb.cli import run
from ttdb.db.errors import UnavailableError
from ttdb.model.errors import TtdbError
from ttdb.services.publish import publish
from ttdb.site import folders


@pytest.fixture
def showing(db, out):
    """Gives the versions that the site's folders and the database name. Version 1 is live, and 2 is not."""
    for _ in range(2):
        store(db, *campus())
    publish(db, "T1", out, version=1)
    return lambda: (
        *(version_shown(out / audience / "T1/index.html") for audience in ("public", "office")),
        db.publications("T1")[-1].version,
    )


def test_the_next_command_records_what_the_database_could_not(db, db_path, out, showing, monkeypatch, capsys):
    def fail(*_arguments):
        raise UnavailableError("The disk is full.")

    monkeypatch.setattr(db, "record_publication", fail)
    with pytest.raises(UnavailableError, match="The site shows version 2"):
        publish(db, "T1", out, version=2)
    assert showing() == (2, 2, 1)
    for said in (True, False):
        assert run(["versions", "--term", "T1", "--db", str(db_path)]) == 0
        assert ("has now been finished" in capsys.readouterr().err) == said
        assert showing() == (2, 2, 2) and len(db.publications("T1")) == 2


@pytest.mark.parametrize(("held", "in_the_end"), [("public", 1), ("students", 2), ("office", 2)])
def test_a_folder_that_another_program_holds(db, db_path, out, showing, monkeypatch, held, in_the_end):
    def put_in_place(new, live, usual=folders.put_in_place):
        if live.parent.name == held:
            raise PermissionError(13, "It is in use", str(live))
        usual(new, live)

    with monkeypatch.context() as patch, pytest.raises(TtdbError, match="It is in use"):
        patch.setattr(folders, "put_in_place", put_in_place)
        publish(db, "T1", out, version=2)
    (out / "office/T1/mine.txt").write_text("added meanwhile")
    assert run(["versions", "--term", "T1", "--db", str(db_path)]) == 0
    assert showing() == (in_the_end,) * 3 and not db.terms_being_published()
    assert (out / "office/T1/mine.txt").exists()
