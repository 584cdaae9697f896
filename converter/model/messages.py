"""What enotice says, as data: whole sentences with named arguments, put into words only where they are shown.

A message's template is its gettext msgid, so it must be a literal. `str(message)` gives it to the present audience,
which `addressing` names. Without that, it reads the language of ENOTICE_LANGUAGE, or else English.
"""

import gettext
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from decimal import Decimal
from functools import cache, reduce
from itertools import groupby
from pathlib import PurePath
from typing import NamedTuple, Self

from converter.model.languages import ENGLISH, LANGUAGE_VARIABLE, first_known, translations_for

_RUNS_SHOWN = 20


class Audience(NamedTuple):
    translations: gettext.NullTranslations = gettext.NullTranslations()
    has_chosen: bool = False  # it has asked for its language, so the page does not follow the browser
    is_on_page: bool = False  # and so has no command line
    file_arguments: tuple[str, ...] = ()  # the file that a command is about, and the options that it was read with
    own_folder: re.Pattern[str] | None = None  # where copies of the user's files lie; it is left out of their paths

    def in_language(self, language: str) -> "Audience":
        return self._replace(translations=translations_for(language))


_audience: ContextVar[Audience | None] = ContextVar("audience", default=None)


def present_audience() -> Audience:
    return _audience.get() or _audience_of_programs(os.environ.get(LANGUAGE_VARIABLE, ""))


@cache
def _audience_of_programs(language: str) -> Audience:
    return Audience(translations_for(first_known([language]) or ENGLISH))


@contextmanager
def addressing(audience: Audience) -> Iterator[None]:
    token = _audience.set(audience)
    try:
        yield
    finally:
        _audience.reset(token)


class Message:
    """`Message("{key} has no value", key=key)`. An argument may be a message itself."""

    __slots__ = ("arguments", "template")

    def __init__(self, template: str, /, **arguments: "Argument") -> None:
        self.template, self.arguments = template, arguments

    def with_arguments(self, **arguments: "Argument") -> Self:
        """A copy with further arguments, for a sentence that is chosen before all of them are known."""
        completed = copy(self)
        completed.arguments = self.arguments | arguments
        return completed

    def render(self, audience: Audience) -> str:
        return self._filled(audience.translations.gettext(self.template), audience)

    def _filled(self, template: str, audience: Audience) -> str:
        if not self.arguments:  # braces then stand for themselves
            return template
        return template.format_map({name: _rendered(value, audience) for name, value in self.arguments.items()})

    def _identity(self) -> tuple[object, ...]:
        return self.template, *self.arguments.items()

    def __str__(self) -> str:
        return self.render(present_audience())

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._identity()!r}"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())


Text = Message | str  # a str is never translated: it is data, a name, or empty
Argument = Text | int | float | Decimal | PurePath


def _rendered(argument: Argument, audience: Audience) -> object:
    if isinstance(argument, Message):
        return argument.render(audience)
    if not isinstance(argument, str | PurePath):
        return _Number(argument, audience)
    return audience.own_folder.sub("", str(argument)) if audience.own_folder else argument


class _Number(NamedTuple):
    """To many readers, 1,500 is one and a half. The decimal point stays, since ITU's values have it."""

    value: int | float | Decimal
    audience: Audience

    def __format__(self, spec: str) -> str:
        text = format(self.value, spec)
        return text.replace(",", GROUP_MARK.render(self.audience)) if "," in text else text


class Homonym(Message):
    """`Homonym("a fault", "fixed")`: words that mean something else in another message. The first is their context."""

    __slots__ = ("context",)

    def __init__(self, context: str, template: str, /) -> None:
        super().__init__(template)
        self.context = context

    def render(self, audience: Audience) -> str:
        return audience.translations.pgettext(self.context, self.template)

    def _identity(self) -> tuple[object, ...]:
        return self.context, self.template


# Translators: it stands between groups of three digits, as in 10,000. It must not look like a decimal mark.
GROUP_MARK = Homonym("a large number", ",")


def grouped(number: int) -> str:
    """A count that stands outside a message, with its digits grouped as `{count:,}` has them."""
    return format(_Number(number, present_audience()), ",")


def in_english(text: Text) -> str:
    """For a name that programs compare."""
    return text.render(Audience()) if isinstance(text, Message) else text


class Plural(Message):
    """`Plural("{count:,} row is empty", "{count:,} rows are empty", count)`. Each language picks its own form."""

    __slots__ = ("count", "plural_template")

    def __init__(self, singular: str, plural: str, count: int, /, **arguments: Argument) -> None:
        super().__init__(singular, count=count, **arguments)
        self.plural_template, self.count = plural, count

    def render(self, audience: Audience) -> str:
        return self._filled(audience.translations.ngettext(self.template, self.plural_template, self.count), audience)


class _Series(Message):
    """Any number of parts, each joined to those before it by one message about `first` and `second`."""

    __slots__ = ("parts",)

    def __init__(self, joint: Message, parts: Sequence[Text]) -> None:
        super().__init__(joint.template)
        self.parts = tuple(parts)

    def render(self, audience: Audience) -> str:
        joint = audience.translations.gettext(self.template)
        # A part may have nothing to say to this audience.
        texts = [text for part in self.parts if (text := str(_rendered(part, audience)))]
        return reduce(lambda first, second: joint.format(first=first, second=second), texts) if texts else ""

    def _identity(self) -> tuple[object, ...]:
        return self.template, *self.parts


def series(joint: Message, parts: Iterable[Text]) -> Text:
    """The parts that are not empty, with a joint such as `Message("{first}, or {second}")` between each two."""
    kept = [part for part in parts if part]
    if len(kept) > 1:
        return _Series(joint, kept)
    return kept[0] if kept else ""


def sentences(*parts: Text) -> Text:
    """Whole sentences on one line, as in `t_lat is missing; add it`."""
    # Translators: it joins two sentences, such as a fault and its advice.
    return series(Message("{first}; {second}"), parts)


def labelled(label: Text | PurePath, text: Text) -> Text:
    """A sentence after the file, place or key that it is about, as in `plan.txt: the file is empty`."""
    return series(Message("{first}: {second}"), [str(label) if isinstance(label, PurePath) else label, text])


COLON = Message("{first}: {second}", first="", second="")  # for a line that is made of pieces in several colours


def with_commas(items: Iterable[Text]) -> Text:
    return series(Message("{first}, {second}"), items)


def one_of(items: Iterable[Text]) -> Text:
    """`H, V or M`."""
    every = list(items)
    # Translators: the end of a list, as in "H, V or M".
    return series(Message("{first} or {second}"), [with_commas(every[:-1]), *every[-1:]])


def all_of(items: Iterable[Text]) -> Text:
    """`H, V and M`."""
    every = list(items)
    return series(Message("{first} and {second}"), [with_commas(every[:-1]), *every[-1:]])


def in_runs(numbers: Sequence[int]) -> Text:
    """Rising numbers, as `1 to 3, 7`."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    shown: list[Text] = [
        Message("{first} to {last}", first=run[0], last=run[-1]) if len(run) > 1 else str(run[0])
        for run in runs[:_RUNS_SHOWN]
    ]
    if len(runs) > _RUNS_SHOWN:
        shown.append("...")
    return with_commas(shown)


def from_data(text: str) -> Text:
    """A text of one of the project's data files, which the extraction of messages reads too."""
    return Message(text) if text else ""


def quoted(text: str, width: int = 60) -> str:
    """A user's text in quotation marks, cut to the width."""
    return f'"{text}"' if len(text) <= width else f'"{text[: width - 3]}..."'
