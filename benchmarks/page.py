"""Time `enotice open` in Chromium, against the report. Needs the extra `test`, and Chromium on PATH."""

import argparse
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from plans import FAULTS, write_plan
from playwright.sync_api import Page, sync_playwright
from run import ENOTICE

# From the key that ends an edit to the frame after its finding is in the form.
_EDIT = """value => new Promise((done) => {
    const field = document.querySelector("#editor input[id*=t_site_alt]");
    const start = performance.now();
    field.value = value;
    for (const name of ["input", "focusout"]) field.dispatchEvent(new Event(name, { bubbles: true }));
    const watch = () => {
        const isThere = field.closest(".field").textContent.includes(value);
        requestAnimationFrame(isThere ? () => done(performance.now() - start) : watch);
    };
    watch();
})"""


def report_seconds(page: Page, file: Path, folder: Path) -> float:
    start = time.perf_counter()
    subprocess.run([ENOTICE, "report", file, "-o", folder / "report.html"], check=True, capture_output=True)
    page.goto((folder / "report.html").as_uri())
    page.wait_for_selector("#map")
    return time.perf_counter() - start


def page_seconds(page: Page, file: Path) -> tuple[float, float]:
    """From the command to the table and the map; and the median of nine edits."""
    start = time.perf_counter()
    command = [ENOTICE, "open", "--no-browser", file]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            page.goto(server.stdout.readline().strip())
            page.wait_for_selector("#map")
            usable = time.perf_counter() - start
            page.click("tr.notice")
            page.wait_for_selector("#editor h2")
            return usable, median(page.evaluate(_EDIT, str(90_000 + each)) for each in range(9)) / 1000
        finally:
            server.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="further files of assignments to measure with")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        browser, folder = playwright.chromium.launch(executable_path=shutil.which("chromium")), Path(name)
        files = {file.name: file for file in options.files}
        for title, notices, *fault in (
            ("1,200 notices", 1200),
            ("10,000 notices", 10_000),
            ("10,000, each with an error", 10_000, FAULTS["an error in every notice"]),
        ):
            write_plan(files.setdefault(title, folder / f"{len(files)}.txt"), notices, *fault)
        print("| File | Report written and opened, s | Page usable, s | An edit's findings, ms |\n|---|--:|--:|--:|")
        for title, file in files.items():
            runs = []
            for _ in range(3):
                with browser.new_page() as first, browser.new_page() as second:
                    runs.append((report_seconds(first, file, folder), *page_seconds(second, file)))
            report, usable, edit = map(min, zip(*runs, strict=True))
            print(f"| {title} | {report:.1f} | {usable:.1f} | {edit * 1000:.0f} |", flush=True)


if __name__ == "__main__":
    main()
