"""Reads ttdb.toml."""

import codecs
import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from ttdb.model.errors import InputError, did_you_mean
from ttdb.settings import Config, QuerySource, SolverSettings, SolveSettings

CONFIG_FILE = Path("ttdb.toml")
Settings = TypeVar("Settings", bound=BaseModel)


def read_config(path: Path | None = None) -> Config:
    """The settings in a file. With no path: ttdb.toml in the current folder, or else the defaults."""
    if path is None and not CONFIG_FILE.exists():
        return Config()
    path = path or CONFIG_FILE
    try:
        content = path.read_bytes()
        # Windows PowerShell's > writes UTF-16.
        is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        values = tomllib.loads(content.decode("utf-16" if is_wide else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        advice = 'A setting is written name = 60 or name = "text".'
        if re.search(rb'"[^"\n]*\\', content):
            advice = "Put a Windows path in single quotes, as in 'C:\\timetable\\site'."
        raise InputError(f"{path}: {error}. {advice}") from None
    config: Config = _relative_to(path.parent, checked(Config, values, f"{path}: "))
    if not config.db.strip():
        raise InputError(f"{path}: db is empty. Give a path or a URL, or remove the line.")
    return config.model_copy(update={"db": _database_relative_to(path.parent, config.db)})


def database_location(given: str | Path | None, config: Config) -> str:
    if given is not None and not str(given).strip():
        raise InputError("The database's name is empty. Give a path or a URL.")
    return str(given or os.environ.get("TTDB_DB") or config.db)


def with_options(settings: SolverSettings, options: Mapping[str, Any], prefix: str = "") -> SolverSettings:
    """The settings, with each option that is not None in place of the `[solve]` setting of its name."""
    given = {name: value for name, value in options.items() if value is not None}
    if "time" in given:
        if "moves" in given:
            raise InputError(f"Give {prefix}time or {prefix}moves, not both.")
        given["moves"] = None
    solve = checked(SolveSettings, settings.solve.model_dump() | given, prefix)
    return settings.model_copy(update={"solve": solve})


def checked(model: type[Settings], values: Mapping[str, Any], prefix: str) -> Settings:
    """The values as settings, or an error with a line, begun by `prefix`, for each wrong one."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        lines = [prefix + _describe(model, problem) for problem in error.errors()]
        raise InputError("\n".join(lines)) from None


def _describe(model: type[BaseModel], problem: Mapping[str, Any]) -> str:
    """One wrong setting in words. It never quotes the value, which may hold a password."""
    place = [part for part in problem["loc"] if isinstance(part, str)]
    name = ".".join(place)
    if problem["type"] == "extra_forbidden":
        return f"there is no setting '{name}'.{_suggest(model, place)}"
    if problem["type"] == "missing":
        return f"{name} is missing."
    if problem["type"] == "model_type":
        return f"{name} is a table of settings. Write [{name}] on a line, and its settings below."
    message = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if message.startswith("Input should"):
        return f"{name} {message.removeprefix('Input ')}."
    return f"{name}: {message}."


def _suggest(model: type[BaseModel], place: Sequence[str]) -> str:
    known = setting_names(model)
    if place[0] == "queries":
        place = [place[0], *place[2:]]  # without the query's own name
    siblings = [name[-1] for name in known if list(name[:-1]) == place[:-1]]
    for *table, name in known:
        if name == place[-1] and table != ["queries"]:
            return (
                f" It belongs under [{'.'.join(table)}]." if table else " It belongs above the first table."
            )
    return did_you_mean(place[-1], siblings) or f" The settings there are: {', '.join(siblings)}."


def setting_names(model: type[BaseModel]) -> list[tuple[str, ...]]:
    names: list[tuple[str, ...]] = []
    for name, field in model.model_fields.items():
        names.append((name,))
        for kind in (field.annotation, *get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                names += [(name, *inner) for inner in setting_names(kind)]
    return names


def _relative_to(folder: Path, value: Any) -> Any:
    """The value, with every Path within it taken from the folder."""
    if isinstance(value, Path):
        return folder / os.path.expanduser(value)  # noqa: PTH111 (Path's raises on an unknown user)
    if isinstance(value, list | tuple):
        return type(value)(_relative_to(folder, item) for item in value)
    if isinstance(value, dict):
        return {name: _relative_to(folder, item) for name, item in value.items()}
    if isinstance(value, QuerySource) and value.url.startswith("sqlite:"):
        value = value.model_copy(update={"url": _database_relative_to(folder, value.url)})
    if isinstance(value, BaseModel):
        return value.model_copy(update={name: _relative_to(folder, inner) for name, inner in value})
    return value


def _database_relative_to(folder: Path, location: str) -> str:
    if location.startswith("sqlite:///"):
        return f"sqlite:///{folder / location.removeprefix('sqlite:///')}"
    return location if "://" in location else str(_relative_to(folder, Path(location)))
