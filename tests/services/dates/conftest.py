from tests.cli.conftest import ttdb  # noqa: F401
