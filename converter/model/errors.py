"""Why a job cannot be done. The class is the kind of refusal, so that no code need look at the words."""

from converter.model.messages import Text


class EnoticeError(Exception):
    """The job cannot be done. The message names the cause and is fit to show to a user."""

    def __init__(self, *lines: Text) -> None:
        super().__init__(*map(str, lines))  # programs expect text in `args`
        self.lines = lines  # kept apart, so that a line break in a user's value cannot pose as a line of the message

    def __str__(self) -> str:
        return "\n".join(map(str, self.lines))


class ReadError(EnoticeError):
    """The input cannot be opened, is past a limit, or is too broken to give a tree."""


class NotANoticeFile(ReadError):
    """The input is in none of the formats, or is a list that needs a map."""


class WriteError(EnoticeError):
    """The data cannot be written in the wanted format without loss."""
