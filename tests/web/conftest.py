import re
import threading
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

from converter.geography.terrain.options import open_terrain
from converter.model.messages import Audience, addressing
from converter.web.server import Server
from converter.web.session import Session

# Playwright's own waits look ever more seldom, and so come up to half a second late.
_SETTLED = """() => new Promise((done, fail) => {
    const look = () => document.body.ariaBusy === "false" && done();
    new MutationObserver(look).observe(document.body, { attributeFilter: ["aria-busy"] });
    setTimeout(() => fail(new Error("the page stays busy")), 30000);
    look();
})"""
# The page asks after the server every two seconds. This lets a test have it ask at once.
_HASTENED_PULSE = """{
    const later = setTimeout;
    window.setTimeout = (job, delay) => {
        const timer = later(job, delay);
        if (job.name === "pulse") window.pulseNow = () => (clearTimeout(timer), job());
        return timer;
    };
}"""
# At each edit, Chromium's autofill spends a second of CPU on guessing what the fields are, unless there are over 200.
_NO_AUTOFILL = """addEventListener("DOMContentLoaded", () => {
    document.body.insertAdjacentHTML("beforeend", `<div hidden>${'<input aria-label="-">'.repeat(201)}</div>`);
})"""
# All text, hidden or not, with what is read aloud, shown as a hint, or added by the style.
# The map file is data, and the switch has each language by its own name.
_WORDS = """() =>
    [...document.querySelectorAll("title, body *:not(script, textarea, #language *)")].flatMap((element) => [
    ...[...element.childNodes].filter((node) => node instanceof Text).map((node) => node.data),
    ...["aria-label", "title", "placeholder", "alt"].map((name) => element.getAttribute(name)),
    ...["::before", "::after"].map((part) => getComputedStyle(element, part).content.match(/".*"/)?.[0]),
]).join("\\n")"""


@pytest.fixture
def terrain():
    """The files of --terrain."""
    return []


@pytest.fixture
def session(terrain):
    return Session(open_terrain(terrain))


@pytest.fixture
def audience():
    return Audience()


@pytest.fixture(scope="session")
def server_threads():
    """A server takes a fifth of a second to stop, which no test need wait for."""
    threads = []
    yield threads
    for thread in threads:
        thread.join()


@pytest.fixture
def server(session, audience, server_threads, cli):
    with addressing(audience):
        running = Server(session)
    server_threads.append(threading.Thread(target=running.run, daemon=True))
    server_threads[-1].start()
    yield running
    running.stop()


def words_on(page):
    return page.evaluate(_WORDS)


class Tab:
    """The page, as a user handles it."""

    def __init__(self, page, url):
        self.page, self.faults, self.questions = page, [], []
        self._watchers = {
            "pageerror": lambda error: self.faults.append(error),
            "console": lambda message: "Failed to load" in message.text or self.faults.append(message.text),
            "request": lambda request: request.url.startswith(url) or self.faults.append(request.url),
        }
        for event, watcher in self._watchers.items():
            page.on(event, watcher)
        page.on("dialog", self._agree)
        page.goto(url)
        self.settle()

    def _agree(self, dialog):
        self.questions.append(dialog.message or dialog.type)
        dialog.accept()

    def leave(self):
        for event, watcher in self._watchers.items():
            self.page.remove_listener(event, watcher)
        self.page.goto("about:blank")
        self.page.remove_listener("dialog", self._agree)

    def settle(self):
        self.page.evaluate(_SETTLED)

    def pulse(self):
        self.page.evaluate("window.pulseNow?.()")

    def press(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).first.click()
        self.settle()

    def open(self, *files, button="Open…"):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        with self.page.expect_request("**/drop?*"):
            chooser.value.set_files(files)
        self.settle()

    def drop(self, *paths, onto="header h1"):
        """Drag files or folders in, as from a file manager."""
        box, browser = self.page.locator(onto).bounding_box(), self.page.context.new_cdp_session(self.page)
        data = {"items": [], "files": [str(Path(path).resolve()) for path in paths], "dragOperationsMask": 1}
        with self.page.expect_request("**/drop?*"):
            for name in ("dragEnter", "dragOver", "drop"):
                browser.send(
                    "Input.dispatchDragEvent", {"type": name, "x": box["x"] + 9, "y": box["y"] + 9, "data": data}
                )
        self.settle()

    def field(self, key):
        """A field by its whole name, or by the key with which its label ends."""
        name = re.compile(f"^(?!Name of)(.* )?{key}$")
        return self.page.get_by_role("textbox", name=name).or_(self.page.get_by_role("combobox", name=name)).first

    def choose(self, selector, value=None, *, label=None):
        self.page.locator(selector).first.select_option(value, label=label)
        self.settle()

    def fetch(self, button):
        with self.page.expect_download() as download:
            self.press(button)
        download.value.save_as(download.value.suggested_filename)
        return Path(download.value.suggested_filename)

    def assert_accessible(self):
        violations = Axe().run(self.page).response["violations"]
        serious = [each for each in violations if each["impact"] in ("serious", "critical")]
        assert [(each["id"], [node["html"] for node in each["nodes"][:3]]) for each in serious] == []

    def fill(self, **values):
        for key, value in values.items():
            field = self.field(key).element_handle()  # to look by role is slow, so it is done once
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(value)
            else:
                field.fill(value)
                field.press("Tab")
            self.settle()

    def type(self, text):
        self.page.keyboard.type(text)
        self.page.keyboard.press("Tab")
        self.settle()

    def paste(self, label, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.get_by_label(label, exact=True).press("Control+v")
        self.settle()

    def visit(self, text):
        self.page.locator("#findings .finding", has_text=text).first.locator("p").first.click()
        self.settle()

    def open_notice(self, text):
        self.press("Notices and map")
        self.page.locator("tr.notice", has_text=text).first.click()
        self.settle()

    def download(self, format_name, button="Download…"):
        self.press(button)
        with self.page.expect_download() as download:
            self.page.click(f"[data-format={format_name}]")
        name = f"downloaded-{download.value.suggested_filename}"
        download.value.save_as(name)
        self.verdict = self.page.inner_text("#verdict")
        self.press("Close", "#saving")
        return Path(name)

    def texts(self, selector):
        return self.page.locator(selector).all_inner_texts()

    def errors(self):
        return self.texts("#faults .finding.error > p:first-child")


@pytest.fixture(scope="session")
def context(browser):
    """Tests share it and its first tab, since the page keeps only its language in the browser."""
    shared = browser.new_context(
        viewport={"width": 1366, "height": 700}, locale="en", permissions=["clipboard-read", "clipboard-write"]
    )
    shared.set_default_timeout(30_000)
    shared.add_init_script(_HASTENED_PULSE)
    shared.add_init_script(_NO_AUTOFILL)
    shared.new_page()
    yield shared
    shared.close()


@pytest.fixture
def new_tab(context, server):
    tabs = []

    def open_tab():
        tabs.append(Tab(context.new_page() if tabs else context.pages[0], server.url))
        return tabs[-1]

    yield open_tab
    for page in context.pages[1:]:
        page.close()
    if tabs:
        tabs[0].leave()
    context.clear_cookies()
    assert [fault for tab in tabs for fault in tab.faults] == [], "the page must fetch nothing else, and raise nothing"


@pytest.fixture
def tab(new_tab):
    return new_tab()
