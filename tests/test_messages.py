"""The source keeps its prose in messages, whole and literal. `test_pseudo_language.py` checks what is really shown."""

import ast
import re
from string import Formatter

import pytest

from converter.model.messages import GROUP_MARK
from scripts.catalogues import extract
from tests.support import ROOT

MODULES = sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / "converter").rglob("*.py"))
MARKS = {"Message": 1, "Suggestion": 1, "Plural": 2, "Homonym": 2}  # each with its number of texts
FOR_PROGRAMMERS = {"AttributeError", "TypeError", "ValueError", "wrong_type", "require_section", "_require_text"}
EXEMPTION = "# not a message"
COMMAND_LINE = ("converter/cli/", "converter/report/terminal.py", "converter/report/reference.py")

is_prose = re.compile(r"(?<![\w.-])[A-Za-z][a-z]*,? [a-z]{2,}(?![\w.(])|^ [a-z]{2,}\b|(?<![\w.-])[a-z]{2,} $").search
names_an_option = re.compile(r"(?<![\w-])--?[a-z]|`enotice |\benotice (open|convert|validate|map)\b").search


def called(node):
    return getattr(node.func, "id", None) or getattr(node.func, "attr", "") if isinstance(node, ast.Call) else ""


def is_literal(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def holds_no_message(node):
    """A docstring, a pattern, a list of words, or an error that only a programmer sees."""
    if isinstance(node, ast.Expr):
        return is_literal(node.value)
    if called(node) == "split" and isinstance(node.func, ast.Attribute):
        return is_literal(node.func.value)
    is_pattern = isinstance(node, ast.Call) and ast.unparse(node.func).startswith("re.")
    return is_pattern or called(node) in FOR_PROGRAMMERS or isinstance(node, ast.Assert)


def unmarked_prose(node, lines):
    if holds_no_message(node) or (hasattr(node, "lineno") and EXEMPTION in lines[node.lineno - 1]):
        return
    if is_literal(node) and is_prose(node.value):
        yield f"{node.lineno}: {node.value!r}"
    templates = node.args[: MARKS[called(node)]] if called(node) in MARKS else []
    for child in ast.iter_child_nodes(node):
        if child not in templates and child is not getattr(node, "annotation", None):
            yield from unmarked_prose(child, lines)


def faults_of(call, module):
    templates = call.args[: MARKS[called(call)]]
    if not all(map(is_literal, templates)):
        if module != "converter/model/messages.py":
            yield "the template is not a literal"
        return
    given = {each.arg for each in call.keywords} - {"on_page"}
    texts = [template.value for template in templates]
    named = (
        {name for text in texts for _, name, _, _ in Formatter().parse(text) if name is not None} if given else set()
    )
    if given - named - {None} or not all(map(str.isidentifier, named)):
        yield "an argument has no placeholder, or a placeholder no name"
    # These may come later: a key from `with_arguments`, and a count from Plural itself.
    if named - given - {"key", "count"} and None not in given:
        yield "a placeholder has no argument"
    is_group_mark = texts == [GROUP_MARK.context, GROUP_MARK.template]
    if not is_group_mark and any(text != text.strip() or text[0] in ",;:" for text in texts):
        yield "it is a fragment"
    if called(call) != "Suggestion" and not module.startswith(COMMAND_LINE) and any(map(names_an_option, texts)):
        yield "it names a command or an option, so it must be a Suggestion"


def message_faults(source, module):
    calls = [node for node in ast.walk(ast.parse(source)) if called(node) in MARKS]
    return [f"{call.lineno}: {fault}" for call in calls for fault in faults_of(call, module)]


@pytest.mark.parametrize("module", MODULES)
def test_all_prose_is_in_sound_messages(module):
    source = (ROOT / module).read_text(encoding="utf-8")
    assert [*unmarked_prose(ast.parse(source), source.splitlines()), *message_faults(source, module)] == []


def test_the_extraction_finds_each_message():
    extracted = {message.id[0] if message.pluralizable else message.id for message in extract()}
    trees = [ast.parse((ROOT / module).read_text(encoding="utf-8")) for module in MODULES]
    calls = [node for tree in trees for node in ast.walk(tree) if called(node) in MARKS and is_literal(node.args[0])]
    assert len(calls) > 1000
    assert {call.args[1 if called(call) == "Homonym" else 0].value for call in calls} - extracted == set()


@pytest.mark.parametrize(
    "source",
    [
        'say(f"{key} is missing")',
        'say(name + " rows")',
        'Message(f"{key} is missing")',
        'Message("{key} is {value}", key=key)',
        'Message("it is missing", key=key)',
        'Message(" is missing")',
        'Message(",")',
        'Message("use --force")',
        'Message("{what} is missing", what="the key")',
    ],
)
def test_the_check_finds(source):
    assert [*unmarked_prose(ast.parse(source), [source]), *message_faults(source, "converter/a.py")]
