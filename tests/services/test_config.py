from pathlib import Path

import pytest

from ttdb.model.errors import InputError
from ttdb.services.config import database_location, read_config, with_options
from ttdb.settings import Config


@pytest.fixture
def config_of(tmp_path):
    def read(text):
        (tmp_path / "ttdb.toml").write_bytes(text.encode() if isinstance(text, str) else text)
        return read_config(tmp_path / "ttdb.toml")

    return read


def test_paths_are_relative_to_the_file(config_of, tmp_path):
    config = config_of('db = "data/x.sqlite"\n[site]\ntemplates = "look"')
    assert (Path(config.db), config.site.templates) == (tmp_path / "data/x.sqlite", tmp_path / "look")
    assert Path(config_of("").db) == tmp_path / "ttdb.sqlite"
    assert config_of('db = "sqlite:///x.db"').db == f"sqlite:///{tmp_path / 'x.db'}"


@pytest.mark.parametrize("db", ["/data/x.sqlite", "sqlite:////data/x.sqlite", "postgresql://me@localhost/x"])
def test_a_whole_path_or_url_is_left_alone(config_of, db):
    db = db.replace("/data/x.sqlite", str(Path("/data/x.sqlite").absolute()))
    assert config_of(f"db = '{db}'").db == db


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[weights]\nhome_distanse = 1", "no setting 'weights.home_distanse'. Did you mean 'home_distance'?"),
        ("[wieghts]", "Did you mean 'weights'?"),
        ("time = 5", "It belongs under [solve]."),
        ("[solve]\ndb = 'x'", "It belongs above the first table."),
        ("[site]\nzzz = 1", "The settings there are: institution,"),
        ("[solve]\ntime = -1", "solve.time should be greater than 0."),
        ("[solve]\nmethod = 'x'", "solve.method should be 'anneal', 'rules' or 'mean-field'."),
        ("solve = 5", "solve is a table of settings."),
        ("db = ''", "db is empty"),
        ("\ndb = x", "line 2"),
        (b"\xe9 = 1", "not UTF-8"),
    ],
)
def test_a_wrong_setting_is_explained(config_of, text, message):
    with pytest.raises(InputError) as error:
        config_of(text)
    assert "ttdb.toml" in str(error.value)
    assert message in str(error.value)


def test_a_file_saved_with_a_byte_order_mark_is_read(config_of):
    assert config_of("\ufeff[solve]\ntime = 5").solve.time == 5


def test_a_named_file_must_exist(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_config(tmp_path / "nightly.toml")


def test_the_database_is_the_option_else_the_variable_else_the_setting(monkeypatch):
    config = Config(db="setting")
    monkeypatch.setenv("TTDB_DB", "variable")
    assert [database_location(given, config) for given in ("option", None)] == ["option", "variable"]
    monkeypatch.delenv("TTDB_DB")
    assert database_location(None, config) == "setting"


def test_options_override_only_what_they_name(config_of):
    config = config_of("[solve]\nmoves = 100\nseed = 4\n[weights]\nbreaks = 7")
    settings = with_options(config, {"time": 2, "seed": None})
    assert (settings.solve.time, settings.solve.moves, settings.solve.seed) == (2, None, 4)
    assert settings.weights.breaks == 7
