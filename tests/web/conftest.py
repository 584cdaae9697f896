import threading
from pathlib import Path

import pytest

from converter.web.server import Server
from converter.web.session import Session


@pytest.fixture
def session():
    return Session()


@pytest.fixture
def server(session, cli):
    running = Server(session)
    running.thread = threading.Thread(target=running.run, daemon=True)
    running.thread.start()
    yield running
    running.stop()
    running.thread.join()


class Tab:
    """The page, as a user handles it."""

    def __init__(self, page, address):
        self.page, self.faults, self.questions = page, [], []
        page.set_default_timeout(15_000)
        page.on("pageerror", lambda error: self.faults.append(error))
        page.on("console", lambda message: "Failed to load" in message.text or self.faults.append(message.text))
        page.on(
            "request", lambda request: request.url.startswith((address, "blob:")) or self.faults.append(request.url)
        )
        page.on("dialog", lambda dialog: self.questions.append(dialog.type) or dialog.accept())
        page.goto(address)
        self.settle()

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]")

    def press(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).first.click()
        self.settle()

    def open(self, *files, button="Open…"):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        with self.page.expect_request("**/upload?*"):
            chooser.value.set_files(files)
        self.settle()

    def field(self, key):
        return (
            self.page.get_by_role("textbox", name=key, exact=True)
            .or_(self.page.get_by_role("combobox", name=key, exact=True))
            .first
        )

    def fill(self, **values):
        for key, value in values.items():
            field = self.field(key)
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
        return self.texts("#findings .finding.error > p:first-child")


@pytest.fixture
def new_tab(browser, server):
    context = browser.new_context(
        viewport={"width": 1366, "height": 700}, permissions=["clipboard-read", "clipboard-write"]
    )
    tabs = []
    yield lambda: tabs.append(Tab(context.new_page(), server.address)) or tabs[-1]
    context.close()
    assert [fault for tab in tabs for fault in tab.faults] == [], "the page must fetch nothing else, and raise nothing"


@pytest.fixture
def tab(new_tab):
    return new_tab()
