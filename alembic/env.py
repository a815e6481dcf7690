"""ttdb runs migrations on a connection of its own, inside one transaction: see ttdb/db/migrate.py."""

from alembic import context
from sqlalchemy import Connection, create_engine

from ttdb.db.location import parse_location
from ttdb.db.migrate import VERSION_TABLE, create_views, drop_views
from ttdb.db.tables import metadata


def run(connection: Connection) -> None:
    context.configure(connection, target_metadata=metadata, version_table=VERSION_TABLE, render_as_batch=True)
    drop_views(connection)
    context.run_migrations()
    create_views(connection)


if "connection" in context.config.attributes:
    run(context.config.attributes["connection"])
else:
    location = parse_location(context.get_x_argument(as_dictionary=True)["db"])
    with create_engine(location.url).begin() as connection:
        run(connection)
