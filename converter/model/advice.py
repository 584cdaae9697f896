"""Commands in a finding's advice. They are written with FILE and CLEAN, and filled in once the file is known."""

import os
import re
from collections.abc import Sequence

_PLAIN_WORD = re.compile(r"[\w./:\\-]+" if os.name == "nt" else r"[\w./:-]+")


def clean_up(*flags: str, extension: str = ".txt") -> str:
    return f"`enotice convert FILE {' '.join(['--plain', *flags])} -o CLEAN{extension}`"


def for_file(advice: str, file: str, options: Sequence[str] = ()) -> str:
    """The advice with commands that work as typed. `options` are those that the file was read with."""
    if file.startswith("<"):  # standard input, or bytes
        return advice.replace("-o CLEAN.", "-o clean.")
    file = f"./{file}" if file.startswith("-") else file
    stem = os.path.splitext(file)[0]  # noqa: PTH122 - keeps the path as the user typed it
    advice = re.sub(r"-o CLEAN(\.\w+)", lambda match: f"-o {_word(f'{stem}-clean{match[1]}')}", advice)
    return re.sub(r"(`enotice \w+) FILE", lambda match: " ".join([match[1], *map(_word, [file, *options])]), advice)


def _word(text: str) -> str:
    """Quoted so that sh and PowerShell read it alike."""
    if _PLAIN_WORD.fullmatch(text):
        return text
    return f"'{text}'" if re.search(r'[$`"!]', text) and "'" not in text else f'"{text}"'
