"""Fits the services' messages to people who have no terminal."""

import re

_COMMAND = re.compile(r"`ttdb |(?<![\w'-])--[a-z]{3}")
_POINTER = re.compile(r"[:,] (see|which) `ttdb [^`]*`[^.]*")
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z`])")


def without_commands(message: str) -> str:
    """The message, less each later sentence of a line that says what to type."""
    lines = []
    for line in _POINTER.sub("", message).splitlines():
        first, *others = _SENTENCE_END.split(line)
        lines.append(" ".join([first, *(each for each in others if not _COMMAND.search(each))]))
    return "\n".join(lines)
