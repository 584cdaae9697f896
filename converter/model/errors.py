class EnoticeError(Exception):
    """The job cannot be done. The message names the cause and is fit to show to a user."""


class ReadError(EnoticeError):
    """The input is not a notice file, is past a limit, or is too broken to give a tree."""


class WriteError(EnoticeError):
    """The data cannot be written in the wanted format without loss."""
