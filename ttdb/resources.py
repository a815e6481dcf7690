"""What comes with the package, be it installed or a checkout: its folders and its release's number."""

from pathlib import Path
from typing import Literal


def resource_folder(name: Literal["alembic", "sql", "templates"]) -> Path:
    package = Path(__file__).resolve().parent
    installed = package / "_resources" / name
    return installed if installed.is_dir() else package.parent / name


def release_number() -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version("ttdb")
    except PackageNotFoundError:
        return "not installed"
