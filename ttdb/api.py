"""The commands as methods. Each imports its service when it is called, so that `import ttdb` is quick."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

if TYPE_CHECKING:
    import pandas as pd

    from ttdb.services.workspace import Workspace


def connect(db: str | Path | None = None, *, config: str | Path | None = None) -> "Connection":
    """Opens a database, and creates it if need be.

    `db` is a path or URL. If left out, it is TTDB_DB, else `db` in the settings, else ttdb.sqlite.
    `config` is the file of settings. If left out, it is ttdb.toml in the current folder, if there is one.
    """
    from ttdb.services.config import database_location, read_config
    from ttdb.services.workspace import open_workspace

    settings = read_config(None if config is None else Path(config))
    return Connection(open_workspace(database_location(db, settings), settings, create=True))


class Connection:
    """An open database. `load`, `solve` and `publish` return a dict with their command's JSON keys."""

    def __init__(self, workspace: "Workspace") -> None:
        self._database, self._config = workspace

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<ttdb.Connection to {self._database.location}>"

    def close(self) -> None:
        self._database.close()

    def load(
        self,
        *paths: str | Path,
        term: str | None = None,
        mapping: str | Path | None = None,
        force: bool = False,
        strict: bool = False,
        add: bool = False,
    ) -> dict[str, Any]:
        """Loads term folders, exports, single tables or ITC 2019 files, all or nothing."""
        from ttdb.services.load import load, load_json

        report = load(
            self._database,
            paths,
            term=term,
            mapping=mapping,
            force=force,
            strict=strict,
            queries=self._config.queries,
            add=add,
            settings=self._config,
        )
        return load_json(report)

    def solve(
        self,
        term: str,
        *,
        template: str | None = None,
        from_version: int | None = None,
        project_demand: bool = False,
        rooms_only: bool | None = None,
        fresh: bool | None = None,
        time: float | None = None,
        moves: int | None = None,
        seed: int | None = None,
        workers: int | None = None,
        cluster: str | None = None,
        method: str | None = None,
        cooling: str | None = None,
        start: str | None = None,
    ) -> dict[str, Any]:
        """Stores a new version. Meetings left unplaced are no error: they are listed under `unplaced`."""
        from ttdb.services.config import with_options
        from ttdb.services.solve import solve
        from ttdb.services.versions import version_json

        options = {"time": time, "moves": moves, "seed": seed, "workers": workers, "cluster": cluster}
        options |= {
            "method": method,
            "cooling": cooling,
            "start": start,
            "rooms_only": rooms_only,
            "fresh": fresh,
        }
        settings = with_options(self._config, options)
        report = solve(
            self._database,
            term,
            settings,
            template=template,
            from_version=from_version,
            project_demand=project_demand,
        )
        return version_json(report.version) | {"warnings": report.warnings}

    def publish(
        self, term: str, out: str | Path, *, version: int | None = None, force: bool = False
    ) -> dict[str, Any]:
        """Writes the pages and calendars of a version."""
        from ttdb.services.publish import publish, publish_json

        report = publish(self._database, term, out, version=version, force=force, site=self._config.site)
        return publish_json(report)

    def query(self, query: str, parameters: Mapping[str, Any] | None = None) -> "pd.DataFrame":
        """Runs one SELECT, or a named query, with a value for each `:name` in it. It can change nothing."""
        import pandas as pd

        from ttdb.services.query import run_query

        result = run_query(self._database, query, dict(parameters or {}))
        return pd.DataFrame(list(result.rows), columns=list(result.columns))
