"""What enotice is measured against. Run as `python baselines.py splitter|xmltodict PATH`."""

import sys


def splitter(path: str) -> None:
    """The least that Python can do with a notice file: part each line at its "=", check nothing, write nothing."""
    fields: list[tuple[str, str]] = []
    with open(path, encoding="latin-1") as file:  # noqa: PTH123 - importing pathlib would slow the baseline
        for line in file:
            text = line.strip()
            if not text.startswith("<"):
                key, _, value = text.partition("=")
                fields.append((key.strip(), value.strip()))
            elif text == "</NOTICE>":
                fields = []


def xmltodict(path: str) -> None:
    """The usual quick way from XML to JSON, which checks nothing. It takes a file, or a folder of them."""
    import json
    from pathlib import Path

    from xmltodict import parse

    Path("output").mkdir(exist_ok=True)
    for file in Path(path).iterdir() if Path(path).is_dir() else [Path(path)]:
        with file.open("rb") as source, Path("output", f"{file.stem}.json").open("w", encoding="utf-8") as target:
            json.dump(parse(source), target)


if __name__ == "__main__":
    {"splitter": splitter, "xmltodict": xmltodict}[sys.argv[1]](sys.argv[2])
