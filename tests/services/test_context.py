from dataclasses import replace
from datetime import UTC, datetime

import pytest

from tests.builders import add_class, add_room, new_term, placement
from ttdb.db import open_database
from ttdb.model.schedule import Schedule
from ttdb.scoring.cost import score
from ttdb.services.context import context_of, new_context
from ttdb.services.maintenance import prune
from ttdb.settings import Config, SolverSettings

TIMES = ["M 09:00-09:50", "M 10:00-10:50", "M 11:00-11:50"]


def college(code, **fields):
    term = new_term(code, **fields)
    add_room(term, "H/1")
    add_class(term, "A/1", TIMES)
    return term


def store(db, term, time, settings=None, **sources):
    db.write_term(term)
    context = new_context(db, term, settings or SolverSettings(), **sources)
    schedule = Schedule(dict.fromkeys(term.meetings, placement(time, "H/1")))
    return db.write_version(term, schedule, score(context.instance, schedule), context.provenance("edited"))


@pytest.fixture
def db(tmp_path):
    with open_database(tmp_path / "ttdb.sqlite") as database:
        store(database, college("OLD"), TIMES[0])
        store(database, college("OLD"), TIMES[1])
        yield database


def test_the_template_is_the_published_version_or_else_the_latest(db):
    term = college("NEW", template="OLD")
    assert new_context(db, term, SolverSettings()).template.number == 2
    db.record_publication("OLD", 1, "site", datetime.now(UTC))
    assert new_context(db, term, SolverSettings()).template.number == 1


def test_a_named_template_wins_over_the_terms_own(db):
    store(db, college("OLDER"), TIMES[2])
    assert (
        new_context(db, college("NEW", template="OLD"), SolverSettings(), template="OLDER").template.term
        == "OLDER"
    )


def test_a_repair_keeps_the_template_of_its_parent(db):
    term = college("NEW")
    store(db, term, TIMES[1], template="OLD")
    store(db, college("OLD"), TIMES[2])
    template = new_context(db, term, SolverSettings(), parent=1).template
    assert (template.term, template.number) == ("OLD", 2)


def test_a_stored_version_scores_the_same_after_everything_has_changed(db):
    term = college("NEW")
    settings = SolverSettings(weights={"changed_time": 77}, solve={"planning": True}, anneal={"alpha": 0.9})
    store(db, term, TIMES[2], settings, template="OLD")
    store(db, term, TIMES[0], settings, parent=1)
    store(db, college("OLD"), TIMES[2])
    term.sections["A", "1"] = replace(term.sections["A", "1"], limit=5)
    db.write_term(term)
    for number in (1, 2):
        version = db.read_version("NEW", number)
        instance = context_of(db, version).instance
        assert instance.settings == settings
        assert score(instance, version.schedule).breakdown == version.info.breakdown
        assert version.info.breakdown["changed_time"] == 77


def test_no_address_is_stored(db):
    config = Config(db="postgresql://me:hunter2@db/x", solve={"cluster": "tls://me:hunter2@cluster"})
    made = store(db, college("NEW"), TIMES[0], config).provenance
    assert "solve.seed" in made.settings
    assert "hunter2" not in repr(made)


def test_pruning_keeps_a_template_as_long_as_a_version_that_records_it(db):
    store(db, college("SOON"), TIMES[0], template="OLD")
    store(db, college("OLD"), TIMES[2])
    assert prune(db, 1, "OLD").kept == {"OLD": [2, 3]}
    assert new_context(db, college("SOON"), SolverSettings(), parent=1).template.number == 2

    store(db, college("SOON"), TIMES[0], template="OLD")
    assert prune(db, 1).removed == {"OLD": [2], "SOON": [1]}
