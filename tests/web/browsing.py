"""Drives the application in Chromium."""

import re

from axe_playwright_python.sync_playwright import Axe

from tests.browser import DESKTOP, WCAG
from tests.web.server import HEADER

# Chromium logs each refusal by the API, which the page has shown to the user.
_REFUSAL = re.compile(r"status of (400|403|409|422)")


class Browsing:
    def __init__(self, browser):
        self._browser, self._contexts, self.errors = browser, [], []

    def page(self, server, user=None, viewport=DESKTOP, **options):
        headers = {HEADER: user} if user else {}
        context = self._browser.new_context(
            base_url=server.url, viewport=viewport, extra_http_headers=headers, **options
        )
        self._contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", self._note)
        return page

    def close(self):
        for context in self._contexts:
            context.close()

    def _note(self, message):
        is_refusal = _REFUSAL.search(message.text) and "/api/" in message.location.get("url", "")
        if message.type == "error" and not is_refusal:
            self.errors.append(message.text)


def assert_accessible(page):
    """No WCAG AA violation, nothing wider than the window, and no markup made of a user's text."""
    violations = Axe().run(page, options=WCAG).response["violations"]
    assert [(each["id"], each["nodes"][0]["html"]) for each in violations] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.locator("img[src=x]").count() == 0
