"""A pseudo-language, in which each extracted message has Greek and Cyrillic letters. What stays Latin is no message."""

import gettext
import re
import string
from functools import cache

from converter.model.messages import Audience
from converter.spec.codes import codes
from converter.spec.keys import KEYS
from scripts.catalogues import extract

_LOWER = "αбςδεφγηιжκλμνοπχяστυвωξψζ"
_LETTERS = str.maketrans(string.ascii_letters, _LOWER + _LOWER.upper())
_PLACEHOLDER = r"(\{\w+(?::[^{}]*)?\}|%\(\w+\)[sd])"
# A word on its own: no part of a key, a code, an option, a path or a number.
_WORD = re.compile(r"(?<![\w/\\@-])(?<!\w\.)[A-Za-z][a-z]+(?![\w/\\@-]|\.\w)")
NEVER_TRANSLATED = {"enotice", "xml", "json", "csv", "xlsx", "geojson", "km", "ft", "Hz"}


@cache
def _extracted():
    return {message.id[0] if message.pluralizable else message.id for message in extract()}


def pseudo(text):
    parts = re.split(_PLACEHOLDER, text)
    return "".join(part if index % 2 else part.translate(_LETTERS) for index, part in enumerate(parts))


class PseudoTranslations(gettext.NullTranslations):
    """Like a real catalogue, it knows only the messages that the extraction finds."""

    def __init__(self):
        super().__init__()
        self._known = _extracted()

    def gettext(self, message):
        return pseudo(message) if message in self._known else message

    def pgettext(self, context, message):
        return self.gettext(message)

    def info(self):
        return {"language": "qps"}  # a code that is kept for private use

    def ngettext(self, singular, plural, count):
        message = singular if count == 1 else plural
        return pseudo(message) if singular in self._known else message


def pseudo_audience():
    return Audience(PseudoTranslations(), has_chosen=True)


@cache
def _names_in_the_spec():
    """The finding codes of one word, and the units."""
    return {*codes(), *(key.unit for key in KEYS.values())}


def english_in(shown, *data):
    """The words that are shown in Latin letters, other than those of `data`: the inputs, as text or bytes."""
    texts = (each.decode("latin-1") if isinstance(each, bytes) else str(each) for each in data)
    known = {word.lower() for text in texts for word in re.findall("[A-Za-z]+", text)}
    words = set(_WORD.findall(shown)) - NEVER_TRANSLATED
    return sorted(word for word in words if word.lower() not in known and word not in _names_in_the_spec())
