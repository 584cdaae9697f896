"""Advice that names a command or an option. It is data, because the page must word it without either."""

import os
import re
from collections.abc import Sequence

from converter.model.messages import Argument, Audience, Message, Text

_PLAIN_WORD = re.compile(r"[\w./:\\-]+" if os.name == "nt" else r"[\w./:-]+")


class Suggestion(Message):
    """A sentence for the command line. The page shows `on_page` in its place, or nothing."""

    __slots__ = ("on_page",)

    def __init__(self, template: str, /, *, on_page: Text = "", **arguments: Argument) -> None:
        super().__init__(template, **arguments)
        self.on_page = on_page

    def render(self, audience: Audience) -> str:
        if not audience.is_on_page:
            return super().render(audience)
        return self.on_page.render(audience) if isinstance(self.on_page, Message) else self.on_page


class Command(Message):
    """A command on the file at hand, as an argument of a `Suggestion`. It works as typed once `ForFile` names it."""

    __slots__ = ("name", "options", "output_extension")

    def __init__(self, name: str, *options: str, output_extension: str = "") -> None:
        super().__init__("")
        self.name, self.options, self.output_extension = name, options, output_extension

    def render(self, audience: Audience) -> str:
        words = ["enotice", self.name, *(audience.file_arguments or ["FILE"]), *self.options]
        if self.output_extension and audience.file_arguments:
            stem = os.path.splitext(audience.file_arguments[0])[0]  # noqa: PTH122 - keeps the path as it was typed
            words += ["-o", f"{stem}-clean{self.output_extension}"]
        elif self.output_extension:
            words += ["-o", f"clean{self.output_extension}"]
        return f"`{' '.join(map(_shell_word, words))}`"

    def _identity(self) -> tuple[object, ...]:
        return self.name, self.options, self.output_extension


def clean_up(*options: str, extension: str = ".txt") -> Command:
    """The command that writes a copy of the file in ITU's form."""
    return Command("convert", "--plain", *options, output_extension=extension)


class ForFile(Message):
    """Advice whose commands are about this file, read with these options."""

    __slots__ = ("advice", "file_arguments")

    def __init__(self, advice: Message, file: str, options: Sequence[str] = ()) -> None:
        super().__init__("")
        self.advice = advice
        self.file_arguments: tuple[str, ...] = ()
        if not file.startswith("<"):  # standard input and bytes have no name to type
            self.file_arguments = (f"./{file}" if file.startswith("-") else file, *options)

    def render(self, audience: Audience) -> str:
        return self.advice.render(audience._replace(file_arguments=self.file_arguments))

    def _identity(self) -> tuple[object, ...]:
        return self.advice, self.file_arguments


def _shell_word(text: str) -> str:
    """Quote a word so that sh and PowerShell read it alike."""
    if _PLAIN_WORD.fullmatch(text):
        return text
    return f"'{text}'" if re.search(r'[$`"!]', text) and "'" not in text else f'"{text}"'
