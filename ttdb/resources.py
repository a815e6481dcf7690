"""Finds alembic/, sql/ and templates/, in an installed package or in a checkout."""

from pathlib import Path
from typing import Literal


def resource_folder(name: Literal["alembic", "sql", "templates"]) -> Path:
    package = Path(__file__).resolve().parent
    installed = package / "_resources" / name
    return installed if installed.is_dir() else package.parent / name
