"""Switching the readers' and the writer's shortcuts on and off, for the tests and the fuzzer that compare the two."""

from contextlib import ExitStack, contextmanager
from dataclasses import replace
from unittest import mock

import converter
from converter.formats.text import inference, patterns
from converter.formats.text.parser import Parser
from converter.formats.text.recorded import RecordedText
from converter.formats.xml.outline import OutlineReader
from converter.model.tree import walk

_AS_READ = RecordedText.as_read


def _read_all_back(recorded):
    recorded._needs_reading_back = True
    return _AS_READ(recorded)


@contextmanager
def none():
    """Every line is parsed, counted and read back one by one, and all XML goes through lxml."""
    with ExitStack() as stack:
        for owner, name, stand_in in (
            (patterns.Patterns, "match", lambda *_: None),
            (Parser, "_add_usual_keys", lambda _: None),
            (inference, "_without_values", lambda text: text),
            (inference, "_cut_after_tags", lambda text: [text]),
            (OutlineReader, "read", lambda *_: None),
            (RecordedText, "as_read", _read_all_back),
        ):
            stack.enter_context(mock.patch.object(owner, name, stand_in))
        yield


@contextmanager
def at_once():
    """The first section of each shape gets a pattern."""
    with mock.patch.object(patterns, "WORTH_A_PATTERN", 1):
        try:
            yield
        finally:
            patterns.patterns_for.cache_clear()


def all_that_is_read(source):
    """The findings, the file's layout, and each section with its layout and its places; or the refusal."""
    findings = []
    try:
        document = converter.read(source, on_finding=findings.append)
    except converter.EnoticeError as error:
        return findings, str(error)
    parts = [part for top in document.sections for part in walk(top)]
    origins = [replace(part._origin, key_places=list(part._origin.key_places or ()), number=None) for part in parts]
    return findings, document.layout, parts, origins
