"""The `[site]` table of ttdb.toml: how published pages look."""

import re
from pathlib import Path
from typing import Literal

from pydantic import field_validator

from ttdb.model.settings import Table


class SiteSettings(Table):
    institution: str = ""
    color: str = "#1f3a5f"
    clock: Literal[12, 24] = 12
    professor_pages: bool = True
    # A folder whose files take the place of the built-in templates of the same name.
    templates: Path | None = None
    # The address under which `public` and `students` are served. It completes the students' links.
    url: str = ""

    @field_validator("color")
    @classmethod
    def _is_hex(cls, color: str) -> str:
        if not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", color):
            raise ValueError('write the color in hex, such as "#1f3a5f"')
        return color if len(color) == 7 else "#" + "".join(digit * 2 for digit in color[1:])

    @field_validator("url")
    @classmethod
    def _is_web_address(cls, url: str) -> str:
        if url and not re.fullmatch(r"https?://[^\s?#/][^\s?#]*", url):
            raise ValueError('write a whole address, such as "https://example.edu/timetables"')
        return url.rstrip("/")
