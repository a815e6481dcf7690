"""What a load reads, when it is not a file on disk."""

from typing import NamedTuple

# `query:NAME` stands for a query of the settings wherever a file may.
QUERY_PREFIX = "query:"


class SourceFile(NamedTuple):
    """A file in memory: a query's rows as CSV, or an export that the database kept."""

    name: str
    content: bytes

    def __str__(self) -> str:
        return self.name


class KeptSource(NamedTuple):
    """The files from which a term's classes were last loaded."""

    files: list[SourceFile]
    # The load's mapping, as JSON.
    reading: str


class KeptReading(NamedTuple):
    """How a term's loads read the exports that have one set of headings."""

    # A hash of the headings.
    signature: str
    table: str
    # A mapping, as JSON.
    mapping: str
