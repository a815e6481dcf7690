"""A list for people to read, filter and download."""

from dataclasses import dataclass

ListValue = str | int | float | None


@dataclass(frozen=True, slots=True)
class DataList:
    """Rows of plain values under named columns."""

    title: str
    columns: list[str]
    rows: list[dict[str, ListValue]]
    # A sentence on what the list holds, and one for when it holds nothing.
    about: str = ""
    if_empty: str = "There is nothing in this list."
