"""Which language a command speaks. It is chosen before typer reads the arguments, since the help is in it too."""

import os
import sys
from contextlib import AbstractContextManager
from itertools import pairwise, takewhile

from converter.model.errors import require_language
from converter.model.languages import ENGLISH, LANGUAGE_VARIABLE, Catalogue, first_known, language_of, translations_for
from converter.model.messages import Audience, addressing, present_audience

OPTION = "--language"


def unasked_audience(arguments: list[str]) -> Audience:
    """Scripts read pipes and JSON, so only a terminal follows the system."""
    is_terminal = all(stream and stream.isatty() for stream in (sys.stdout, sys.stderr))
    if is_terminal and _value_of("--format", arguments) != "json":
        return Audience(translations_for(system_language(), sys.stdout.encoding))
    return present_audience()


def asked_audience(arguments: list[str]) -> Audience | None:
    if (given := _value_of(OPTION, arguments)) is not None:
        language = require_language(given, OPTION)
    elif given := os.environ.get(LANGUAGE_VARIABLE):
        language = require_language(given, LANGUAGE_VARIABLE)
    else:
        return None
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"  # the output may be missing, or be held as text
    return Audience(translations_for(language, encoding), has_chosen=True)


def with_all_accents() -> AbstractContextManager[None]:
    """For words that go into a file or to the page, which can hold letters that the terminal lacks."""
    audience = present_audience()
    if isinstance(audience.translations, Catalogue):
        audience = audience.in_language(language_of(audience.translations))
    return addressing(audience)


def _value_of(option: str, arguments: list[str]) -> str | None:
    """The last value that is given to an option."""
    value = None
    for argument, following in pairwise([*takewhile(lambda each: each != "--", arguments), None]):
        if argument == option:
            value = following
        elif argument and argument.startswith(f"{option}="):
            value = argument.partition("=")[2]
    return value


def system_language() -> str:
    """As gettext finds it: LANGUAGE lists the user's choices, but does not count in the C locale."""
    name = os.environ.get("LC_ALL") or os.environ.get("LC_MESSAGES") or os.environ.get("LANG") or _windows_locale()
    if name.partition(".")[0] in ("", "C", "POSIX"):
        return ENGLISH
    return first_known([*os.environ.get("LANGUAGE", "").split(":"), name]) or ENGLISH


def _windows_locale() -> str:
    """The language of Windows' own menus, and not that of its dates and numbers."""
    if sys.platform != "win32":
        return ""
    import ctypes
    import locale

    return locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
