"""Why a job cannot be done. The class is the kind of refusal, so that no code need look at the words."""

import errno

from converter.model.languages import LANGUAGES, first_known
from converter.model.messages import Message, Text, labelled, one_of, quoted

_SYSTEM_ERRORS = {
    errno.ENOENT: Message("No such file or directory"),
    errno.EACCES: Message("Permission denied"),
    errno.ENOSPC: Message("No space left on device"),
}


class EnoticeError(Exception):
    """The job cannot be done. The message names the cause and is fit to show to a user."""

    def __init__(self, *lines: Text) -> None:
        super().__init__(*map(str, lines))  # programs expect text in `args`
        self.lines = lines  # kept apart, so that a line break in a user's value cannot pose as a line of the message

    def __str__(self) -> str:
        """In the language of the job that raised it, wherever it is caught."""
        return "\n".join(self.args)


class ReadError(EnoticeError):
    """The input cannot be opened, is past a limit, or is too broken to give a tree."""


class NotANoticeFile(ReadError):
    """The input is in none of the formats, or is a list that needs a map."""


class WriteError(EnoticeError):
    """The data cannot be written in the wanted format without loss."""


def require_language(tag: str, given_as: str) -> str:
    if language := first_known([tag]):
        return language
    raise EnoticeError(
        Message("{name} is {value}, but must be {choices}", name=given_as, value=quoted(tag), choices=one_of(LANGUAGES))
    )


def cause_of(error: OSError) -> Text:
    """Why the system refused. Windows' own errors say more than their errno, and in the user's language."""
    if error.errno in _SYSTEM_ERRORS and not getattr(error, "winerror", None):
        return _SYSTEM_ERRORS[error.errno]
    return error.strerror or str(error)


def explain_error(error: Exception, file: str = "") -> list[Text]:
    """Any exception, as lines that are fit to show to a user."""
    if isinstance(error, EnoticeError):
        return list(error.lines)
    if isinstance(error, MemoryError):
        return [labelled(file, Message("there is not enough memory"))]
    if isinstance(error, OSError):
        return [labelled(str(error.filename or file), cause_of(error))]
    cause = f"{type(error).__name__}: {error}"
    return [labelled(file, Message("internal fault ({cause}); please report it, with the file", cause=cause))]
