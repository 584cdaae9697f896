class EnoticeError(Exception):
    """The job cannot be done. The message names the cause and is fit to show to a user."""

    @property
    def lines(self) -> list[str]:
        """Kept apart, so that a line break in a user's value cannot pose as a line of the message."""
        return [str(line) for line in self.args]

    def __str__(self) -> str:
        return "\n".join(self.lines)


class ReadError(EnoticeError):
    """The input is not a notice file, is past a limit, or is too broken to give a tree."""


class WriteError(EnoticeError):
    """The data cannot be written in the wanted format without loss."""
