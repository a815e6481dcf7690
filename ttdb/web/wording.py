"""Fits the services' messages to people who have no terminal."""

import re

_COMMAND = re.compile(r"`ttdb |(?<![\w'-])--[a-z]{3}")
_POINTER = re.compile(r"[:,] (see|which) `ttdb [^`]*`[^.]*")
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z`])")
_ONE_DATE = "“One date only” on the board"
# What the application has in place of each command.
_CONTROLS = {
    ", `ttdb solve --from`,": "",
    "`ttdb solve`": "a solve",
    "`ttdb move CLASS --force`": "“Accept its conflicts” on the board",
    "`ttdb move --on`": _ONE_DATE,
    "use `ttdb cancel`": "cancel them there",
    "with `ttdb restore`": "there",
    "`ttdb restore`": _ONE_DATE,
}


def with_controls(advice: str) -> str:
    """A check's advice, which names the application's controls where it named commands."""
    for command, control in _CONTROLS.items():
        advice = advice.replace(command, control)
    return " ".join(each[:1].upper() + each[1:] for each in re.split(r"(?<=\.) ", advice))


def without_commands(message: str) -> str:
    """The message, less each later sentence of a line that says what to type."""
    lines = []
    for line in _POINTER.sub("", message).replace("hard violation", "conflict").splitlines():
        first, *others = _SENTENCE_END.split(line)
        lines.append(" ".join([first, *(each for each in others if not _COMMAND.search(each))]))
    return "\n".join(lines)
