"""Time the installed enotice, as whole processes, and print the tables of docs/performance.md.

Needs `pip install ".[benchmark]"`, and Linux for the peak memory.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple

from plans import FAULTS, SAMPLE, STYLES, by_hand, write_archive, write_history, write_nested, write_plan
from terrains import write_sites, write_terrains

ENOTICE = str(Path(sys.executable).with_name("enotice"))
BASELINES = [sys.executable, str(Path(__file__).resolve().with_name("baselines.py"))]
JOBS = {
    "text to XML": "convert plan.txt -o plan.xml",
    "text to JSON": "convert plan.txt -o plan.json",
    "XML to text": "convert plan.xml -o again.txt",
    "JSON to text": "convert plan.json -o again.txt",
    "validate": "validate plan.txt",
    "diff, text against its XML": "diff plan.txt plan.xml",
    "verify": "verify plan.txt",
    "validate with the schemas": "validate plan.txt --schema",
    "text to `.xlsx`": "convert plan.txt -o plan.xlsx",
    "`.xlsx` to text": "convert plan.xlsx -o again.txt",
    "changes, with none to send": "changes plan.txt plan.xml -o changes.txt",
}

_SHEET_LIMIT = 20_000  # workbooks and `changes` are held in memory


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def measure(command: list[str]) -> Cost:
    shutil.rmtree("output", ignore_errors=True)  # a folder is converted for the first time
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status):
        sys.exit(f"failed: {' '.join(command)}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def compare(title: str, commands: dict[str, list[str]], runs: int) -> None:
    """The best time of each command, against that of the first. They take turns, so that all meet the same noise."""
    rounds = [[measure(command) for command in commands.values()] for _ in range(runs)]
    times = [min(cost.seconds for cost in costs) for costs in zip(*rounds, strict=True)]
    peaks = [max(cost.mebibytes for cost in costs) for costs in zip(*rounds, strict=True)]
    print(f"\n| {title} | Seconds | Times the first | Peak MiB |\n|---|--:|--:|--:|")
    for name, seconds, peak in zip(commands, times, peaks, strict=True):
        print(f"| {name} | {seconds:.2f} | {seconds / times[0]:.1f} | {peak:.0f} |", flush=True)


def enotice(arguments: str) -> list[str]:
    return [ENOTICE, *arguments.split()]


def whole_plan(notices: int, runs: int, *, with_xmltodict: bool) -> None:
    write_plan(Path("plan.txt"), notices)
    write_plan(Path("faulty.txt"), notices, FAULTS["an error in every notice"])
    commands = {"line splitter": [*BASELINES, "splitter", "plan.txt"]}
    commands |= {name: enotice(arguments) for name, arguments in JOBS.items()}
    commands["text to XML, an error in every notice"] = enotice("convert faulty.txt -o out.xml")
    if with_xmltodict:
        commands["xmltodict, XML to JSON"] = [*BASELINES, "xmltodict", "plan.xml"]
    if notices > _SHEET_LIMIT:
        commands = {
            name: command for name, command in commands.items() if ".xlsx" not in name and "changes" not in name
        }
    compare(f"{notices:,} notices, {Path('plan.txt').stat().st_size / 1e6:.0f} MB", commands, runs)


def other_files(notices: int, runs: int) -> None:
    commands = {"house style": enotice(JOBS["text to XML"])}
    for number, (name, restyle) in enumerate((STYLES | FAULTS).items()):
        write_plan(Path(f"{number}.txt"), notices, restyle)
        commands[name] = enotice(f"convert {number}.txt -o out.xml")
    with Path("plan.xml").open("rb") as source, Path("minified.xml").open("wb") as target:
        target.writelines(re.sub(rb"^ +|\n", b"", line) for line in source)
    with Path("plan.xml").open("rb") as source, Path("tabs.xml").open("wb") as target:
        target.writelines(line.replace(b"  ", b"\t") for line in source)
    commands["(minified XML to text)"] = enotice("convert minified.xml -o again.txt")
    commands["(tab-indented XML to text)"] = enotice("convert tabs.xml -o again.txt")
    compare(f"Text to XML, {notices:,} notices", commands, runs)


def edited_files(notices: int, runs: int) -> None:
    write_plan(Path("touched.txt"), notices, by_hand(1))
    write_plan(Path("worn.txt"), notices, by_hand(8))
    write_nested(Path("nested.txt"), Path("plan.txt").stat().st_size)
    commands = {
        "line splitter": [*BASELINES, "splitter", "plan.txt"],
        "one odd line in each notice: text to XML": enotice("convert touched.txt -o touched.xml"),
        "the same, text to JSON": enotice("convert touched.txt -o touched.json"),
        "the same, XML to text": enotice("convert touched.xml -o again.txt"),
        "the same, JSON to text": enotice("convert touched.json -o again.txt"),
        "the same, XML to JSON": enotice("convert touched.xml -o out.json"),
        "the same, XML to JSON with xmltodict": [*BASELINES, "xmltodict", "touched.xml"],
        "the same, verify": enotice("verify touched.txt"),
        "eight odd lines in each: text to XML": enotice("convert worn.txt -o worn.xml"),
        "eight odd lines in each: XML to text": enotice("convert worn.xml -o again.txt"),
        "nested T11 notices: text to XML": enotice("convert nested.txt -o nested.xml"),
        "nested, XML to text": enotice("convert nested.xml -o again.txt"),
        "nested, XML to JSON": enotice("convert nested.xml -o out.json"),
        "nested, XML to JSON with xmltodict": [*BASELINES, "xmltodict", "nested.xml"],
    }
    compare(f"Files of {Path('plan.txt').stat().st_size / 1e6:.0f} MB", commands, runs)


def archive(notices: int, runs: int, *, in_full: bool) -> None:
    """`plan.txt` must hold as many notices."""
    texts, converted = f"archive-{notices}", f"archive-{notices}-xml"
    write_archive(Path(texts), notices)
    measure(enotice(f"convert {texts} -o {converted}"))
    commands = {
        "line splitter, on the same notices in one file": [*BASELINES, "splitter", "plan.txt"],
        "text to XML": enotice(f"convert {texts} -o output"),
        "audit with `--against`": enotice(f"verify {texts} --against {converted}"),
    }
    if in_full:
        write_archive(Path("touched"), notices, by_hand(1))
        commands |= {
            "text to XML, one odd line in each notice": enotice("convert touched -o output"),
            "text to XML, over the earlier output": enotice(f"convert {texts} -o {converted}"),
            "XML to JSON": enotice(f"convert {converted} -o output --to json"),
            "XML to JSON with xmltodict": [*BASELINES, "xmltodict", converted],
        }
    compare(f"{notices // 5:,} files of five notices", commands, runs)


def terrain(runs: int) -> None:
    write_sites(Path("sites.txt"), 1000)
    commands = {"line splitter, on the plan above": [*BASELINES, "splitter", "plan.txt"]}
    for name, folder in write_terrains().items():
        commands[name] = enotice(f"convert sites.txt --terrain {folder} --replace-heights -o out.txt")
    compare("Heights of 1,000 sites on 9 tiles", commands, runs)


def history(runs: int) -> None:
    commands = {}
    for files in (250, 500, 1000):
        write_history(Path(f"sent-{files}"), files)
        commands[f"replay, {files:,} files"] = enotice(f"replay sent-{files} -o held-{files}.txt --strict")
    commands["changes after 500 files, with none to send"] = enotice("changes sent-500 held-500.txt --suppress")
    compare("A history, with 20 notices in each file", commands, runs)


def start_up(runs: int) -> None:
    Path("one.txt").write_bytes(SAMPLE.read_bytes())
    Path("contour.txt").write_bytes(SAMPLE.with_name("GA1.txt").read_bytes())
    commands = {
        '`python -c "import typer, lxml.etree"`': [sys.executable, "-c", "import typer, lxml.etree"],
        "text to XML": enotice("convert one.txt -o one.xml"),
        "XML to text": enotice("convert one.xml -o again.txt"),
        "text to XML, a contour": enotice("convert contour.txt -o out.xml"),
    }
    compare("One notice", commands, runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--notices", type=int, default=10_000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--tenfold", action="store_true", help="also measure with ten times the notices (needs 4 GB)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        whole_plan(options.notices, options.runs, with_xmltodict=True)
        other_files(options.notices, options.runs)
        edited_files(options.notices, options.runs)
        archive(options.notices, options.runs, in_full=True)
        terrain(options.runs)
        history(options.runs)
        start_up(options.runs * 8)
        if options.tenfold:
            whole_plan(options.notices * 10, max(options.runs // 2, 1), with_xmltodict=False)
            archive(options.notices * 10, max(options.runs // 2, 1), in_full=False)


if __name__ == "__main__":
    main()
