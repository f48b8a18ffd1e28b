"""A person at Chromium, who finds fields and buttons by their words."""

from contextlib import ExitStack
from shutil import which

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

DESKTOP = (1440, 900)
PHONE = (375, 740)

_SMALLEST_BUTTON = """
Math.min(99, ...[...document.querySelectorAll('button')].map(b => b.offsetHeight || 99))
"""

expect.set_options(timeout=30_000)


class Browser:
    """`errors` collects what the browser's console complains of."""

    def __init__(self, url, size):
        self.url = url.rstrip("/")
        self.width, self.height = size
        self.errors = []
        self._stack = ExitStack()

    def __enter__(self):
        playwright = self._stack.enter_context(sync_playwright())
        browser = playwright.chromium.launch(executable_path=which("chromium"))
        self._stack.callback(browser.close)
        self.page = browser.new_page(viewport={"width": self.width, "height": self.height})
        self.page.on("console", lambda said: said.type == "error" and self.errors.append(said.text))
        self.page.set_default_timeout(60_000)
        return self

    def __exit__(self, *_):
        self._stack.close()

    def open(self, path):
        self.page.goto(self.url + path)

    def log_in(self, name, password):
        self.open("/login")
        self.fill("Name", name)
        self.fill("Password", password)
        self.press("Log in")

    def fill(self, label, text):
        self.page.get_by_label(label).first.fill(text)

    def press(self, words):
        """The page must fit the screen's width, and a phone's buttons a gloved finger."""
        buttons = self.page.get_by_role("button", name=words)
        target = buttons.or_(self.page.get_by_role("link", name=words)).first
        expect(target).to_be_visible()
        assert self.page.evaluate("document.documentElement.scrollWidth") <= self.width
        assert self.width > PHONE[0] or self.page.evaluate(_SMALLEST_BUTTON) >= 48
        target.click()

    def save(self, words, again=None):
        """Presses once more if the form shows doubts first."""
        with self.page.expect_navigation():
            self.press(words)
        if not self.page.get_by_label("What was recorded").count():
            self.shows("Please read this first")
            self.press(again or words)

    def shows(self, words):
        expect(self.page.get_by_text(words).filter(visible=True).first).to_be_visible()

    def faults(self):
        """Those that axe calls serious or critical. The page must fit the screen's width too."""
        is_wider = self.page.evaluate("document.documentElement.scrollWidth > innerWidth")
        assert not is_wider, self.page.url
        found = Axe().run(self.page).response["violations"]
        return [
            f"{self.page.url}: {fault['id']}: {node['html'][:120]}"
            for fault in found
            if fault["impact"] in ("serious", "critical")
            for node in fault["nodes"]
        ]
