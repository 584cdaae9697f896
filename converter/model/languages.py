"""The languages that enotice speaks, and their catalogues.

A catalogue is read from its .po file as it stands, so no kind of install needs a step that compiles it.
"""

import gettext
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polib

ENGLISH = "en"
LANGUAGES = {ENGLISH: "English", "es": "Español", "fr": "Français"}  # each by its own name
LANGUAGE_VARIABLE = "ENOTICE_LANGUAGE"
CATALOGUES = Path(__file__).parents[1] / "locale"


def first_known(tags: Iterable[str]) -> str | None:
    """The first of these that enotice speaks. A tag may have a region and more, as `fr-CH` and `fr_FR.UTF-8` do."""
    languages = (re.split("[-_.@]", tag.strip().lower())[0] for tag in tags)
    return next((language for language in languages if language in LANGUAGES), None)


def language_of(translations: gettext.NullTranslations) -> str:
    return translations.info().get("language", ENGLISH)


@cache
def translations_for(language: str, encoding: str = "utf-8") -> gettext.NullTranslations:
    """`encoding` is that of the terminal or pipe on which the words are to be shown."""
    return gettext.NullTranslations() if language == ENGLISH else Catalogue(language, encoding)


class Catalogue(gettext.NullTranslations):
    """A message that has no translation, or one that is marked as fuzzy, stays English."""

    def __init__(self, language: str, encoding: str) -> None:
        super().__init__()
        self._language, self._encoding = language, encoding
        file = _read_file(CATALOGUES / f"{language}.po")
        self._form_for = gettext.c2py(file.metadata["Plural-Forms"].partition("plural=")[2].rstrip("; "))
        self._forms: dict[tuple[str | None, str], list[str]] = {
            (entry.msgctxt, entry.msgid): [
                _within(encoding, form) for form in entry.msgstr_plural.values() or [entry.msgstr]
            ]
            for entry in file.translated_entries()
        }

    def info(self) -> dict[str, str]:
        return {"language": self._language}

    def gettext(self, message: str) -> str:
        return self._forms.get((None, message), [message])[0]

    def pgettext(self, context: str, message: str) -> str:
        return self._forms.get((context, message), [message])[0]

    def ngettext(self, singular: str, plural: str, count: int) -> str:
        forms = self._forms.get((None, singular))
        return forms[self._form_for(count)] if forms else super().ngettext(singular, plural, count)

    def __reduce__(self) -> tuple[object, ...]:
        """A worker process reads the file itself, once."""
        return translations_for, (self._language, self._encoding)


@cache
def _read_file(path: Path) -> "polib.POFile":
    """Once, since a command may need a language both for its terminal and for a file."""
    import polib

    return polib.pofile(str(path), encoding="utf-8")


def _within(encoding: str, text: str) -> str:
    """Our own words lose the accents that an encoding lacks, since escapes are hard to read. Users' text never does."""
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        from anyascii import anyascii

        return "".join(letter if letter.encode(encoding, "ignore") else anyascii(letter) for letter in text)
    return text
