"""Words a command so that it can be pasted into the user's shell."""

import os
import re
import shlex
import sys
from collections.abc import Iterable
from typing import Literal

Shell = Literal["sh", "cmd", "powershell"]

# PowerShell reads a bare word that begins with a digit as a number if it can: 007, 1e3, 20kb.
_BARE_ON_WINDOWS = re.compile(r"(?!0\d|\d+[.e]\d|\d+[dl]$|\d+[kmgtp]b$)[\w./\\:-]+", re.IGNORECASE)


def users_shell() -> Shell:
    """Git Bash sets MSYSTEM and the Command Prompt sets PROMPT. Windows' default is PowerShell."""
    if sys.platform != "win32" or "MSYSTEM" in os.environ:
        return "sh"
    return "cmd" if "PROMPT" in os.environ else "powershell"


def quote(word: str) -> str:
    """The word as one argument. On Windows it has double quotes where both shells read those alike."""
    shell = users_shell()
    if shell == "sh":
        return shlex.quote(word)
    if _BARE_ON_WINDOWS.fullmatch(word):
        return word
    if shell == "powershell" and re.search(r'[$`"“”„]|\\$', word):
        return "'" + re.sub("(['‘’‚‛])", r"\1\1", word) + "'"
    # Backslashes count double before a quote.
    escaped = re.sub(r'(\\*)("|$)', r"\1\1\2" if shell == "cmd" else r"\1\2", word)
    quoted = '"' + escaped.replace('"', '""') + '"'
    # The Command Prompt expands %NAME% even within quotes, where a caret has no effect. So they get one too.
    return re.sub(r'["%^&|<>()]', r"^\g<0>", quoted) if shell == "cmd" and word.count("%") > 1 else quoted


def join(words: Iterable[str]) -> str:
    return " ".join(map(quote, words))


def comment(text: str) -> str:
    """A remark that may follow a command on its line."""
    return f"& rem {text}" if users_shell() == "cmd" else f"# {text}"


def unset(variable: str) -> str:
    commands = {"sh": "unset {}", "cmd": "set {}=", "powershell": "$env:{} = $null"}
    return commands[users_shell()].format(variable)
