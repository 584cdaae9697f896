"""Fuzz a reader, or the layout records, with atheris: `python fuzz/harness.py text -max_total_time=600`.

The target is text, xml, json or layout; further arguments go to libFuzzer. A failing input is written to the current
folder as crash-*, and belongs in a test once the fault is fixed.
"""

import io
import json
import sys
import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["converter"]):
    import converter
    from converter.api.files import read as _  # noqa: F401 - the package would import it too late to be instrumented

    for module in ("text.reader", "text.writer", "xml.reader", "xml.writer", "json.reader", "json.writer"):
        import_module(f"converter.formats.{module}")

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))
shortcuts = import_module("tests.shortcuts")

TEXTS = [path.read_bytes() for path in (*sorted(ROOT.glob("tests/formats/text/files/*.txt")), ROOT / "samples/GA1.txt")]
VICTIM = converter.Document.of(
    converter.Section.of("HEAD", t_adm="AUT"),
    [converter.Section.of("NOTICE", t_notice_type="T11", t_freq_assgn="177.5", t_site_name="É", t_remarks=["a", "b"])],
)
WORDS = "version encoding encoding_given bom char_set char_sets style newline equals leads key0 open0 key_width"
WORDS += " key_case upper final_newline ctrl_z open close lines lead name value trail index digest exact order after"


def written(document: converter.Document, to: str) -> bytes:
    out = io.BytesIO()
    converter.write(document, out, to=to)
    return out.getvalue()


def any_file(data: bytes) -> None:
    """Any bytes give the project's own error, or a document that survives every format and needs no shortcut."""
    try:
        converter.validate(data)
        document = converter.read(data)
    except converter.EnoticeError:
        return
    with shortcuts.at_once():
        quick = shortcuts.all_that_is_read(data)
    with shortcuts.none():
        assert quick == shortcuts.all_that_is_read(data)
    for name in ("xml", "json"):
        again = converter.read(written(document, name))
        assert document.layout is None or converter.diff(document, again) == []
    try:
        text = written(document, "text")
    except converter.EnoticeError:
        assert not is_text(data)
        return
    assert not is_text(data) or (text == data and converter.verify(data).passed)


def is_text(data: bytes) -> bool:
    from converter.formats.detect import detect
    from converter.formats.encodings.source import open_source

    with open_source(data) as source:
        return detect(source) == "text"


def any_layout(data: bytes) -> None:
    """Three records, for the file, HEAD and a notice, can never change the data of the text."""
    records = [*data.decode(errors="replace").split("\n"), "{}", "{}"]
    as_xml, as_json = written(VICTIM, "xml").decode(), written(VICTIM, "json").decode()
    for tag, record in zip(("<ENOTICE>", "<HEAD>", "<NOTICE>"), records, strict=False):
        as_xml = as_xml.replace(tag, f"{tag}<?enotice {record}?>", 1)
    for member, record in zip(('"enotice"', '"t_adm"', '"t_notice_type"'), records, strict=False):
        as_json = as_json.replace(member, f'"_layout": {record}, {member}', 1)
    for source in (as_xml, as_json):
        try:
            document = converter.read(source.encode())
            text = written(document, "text")
        except converter.EnoticeError:
            continue
        with shortcuts.none():
            assert text == written(document, "text")
        given = document.layout.encoding if document.layout and document.layout.encoding_given else None
        assert converter.diff(document, text, encoding=given) == []


def layout_seeds() -> list[bytes]:
    files = [json.loads(written(converter.read(text), "json")) for text in TEXTS]
    parts = ((file, file.get("head", {}), file["notices"][0]) for file in files)
    return ["\n".join(json.dumps(part.get("_layout", {})) for part in each).encode() for each in parts]


def main() -> None:
    target, *options = sys.argv[1:]
    check: Callable[[bytes], None] = any_layout if target == "layout" else any_file
    seeds = layout_seeds() if target == "layout" else [written(converter.read(text), target) for text in TEXTS]
    with tempfile.TemporaryDirectory() as folder:
        corpus, words = Path(folder, "corpus"), Path(folder, "words")
        corpus.mkdir()
        for number, seed in enumerate(seeds):
            (corpus / str(number)).write_bytes(seed)
        words.write_text("".join(f'"\\"{word}\\""\n' for word in WORDS.split()))
        atheris.Setup([sys.argv[0], str(corpus), f"-dict={words}", "-timeout=10", *options], check)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
