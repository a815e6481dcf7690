"""Real Chromium, for the site and the application."""

import shutil
from pathlib import Path

import pytest

from tests.databases import unavailable

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 740}
# axe-core would preload the style sheets, which a page on disk may not do.
WCAG = {
    "preload": False,
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"],
    "resultTypes": ["violations"],
}


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "google-chrome")
        path = next(filter(None, map(shutil.which, names)), playwright.chromium.executable_path)
        if not Path(path).exists():
            unavailable("there is no Chromium on PATH")
        yield playwright.chromium.launch(executable_path=path)
