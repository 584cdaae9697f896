import contextlib
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

import converter
from converter import Document, Section
from converter.model.languages import ENGLISH, LANGUAGES

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "samples"
TYPES = ("GS1", "GT1", "GS2", "GT2", "GA1", "G02", "GB1", "TB2", "TB3", "TB5")
TRANSLATED = [language for language in LANGUAGES if language != ENGLISH]
COMMAND = [sys.executable, "-m", "converter"]


def to(format_name, source, **options):
    """The bytes of a file, of bytes or of a document in another format."""
    out = io.BytesIO()
    (converter.write if isinstance(source, Document) else converter.convert)(source, out, to=format_name, **options)
    return out.getvalue()


def sample(name):
    return (SAMPLES / f"{name}.txt").read_bytes()


def text(*lines):
    """A small file around the lines of one notice."""
    frame = ["<HEAD>", "t_char_set = ISO-8859-1", "t_adm = AUT", "</HEAD>", "<NOTICE>", "t_notice_type = T11", *lines]
    return "\r\n".join([*frame, "</NOTICE>", "<TAIL>", "t_num_notices = 1", "</TAIL>", ""]).encode("latin-1")


def document(*notices, **head):
    return Document.of(Section.of("HEAD", **{"t_adm": "AUT", **head}), notices)


def faults(*sources, **options):
    """Errors and warnings as `severity code key`."""
    findings = converter.validate(*sources, **options)
    return [f"{each.severity} {each.code} {each.key}" for each in findings if each.severity != "note"]


def changed_lines(before, after):
    pairs = zip(before.splitlines(keepends=True), after.splitlines(keepends=True), strict=True)
    return [new for old, new in pairs if old != new]


def enotice(*arguments, **options):
    """The real command, in a process of its own."""
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, check=False, **options)


def on_a_terminal(*arguments, **variables):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {
        "TERM": "xterm",
        **variables,
    }
    with subprocess.Popen([*COMMAND, *map(str, arguments)], stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        shown = io.BytesIO()
        with contextlib.suppress(OSError), os.fdopen(ours, "rb", buffering=0) as terminal:
            while chunk := terminal.read(4096):
                shown.write(chunk)
    return shown.getvalue()


def save(name, data):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(data)
    return name


def tree(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()
    }


def link(name, target):
    try:
        Path(name).symlink_to(target)
    except OSError:
        pytest.skip("links cannot be made here")
    if not Path(name).is_symlink():
        pytest.skip("links cannot be made here")
