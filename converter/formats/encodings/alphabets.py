"""Whether a word could be one of some language, which tells the code page that it was written in."""

import re
from collections.abc import Iterable
from contextlib import suppress

from converter.formats.encodings.windows_1252 import WINDOWS_1252, codec

# The letters beyond ASCII that go together in one word: roughly, one language each.
_ALPHABETS = (
    *(
        "àâæçéèêëîïôœùûüÿ",
        "äöüßéè",
        "áéíñóúü",
        "àçèéíïòóúü",
        "àèéìòù",
        "áàâãçéêíóôõú",
        "æøåéóòô",
        "åäöéüšžõ",
        "âêîôûŵŷ",
    ),
    *("áéíóúýðþæöø", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîșțşţ", "çğıöşüâi̇"),
    *("ąčęėįšųūž", "āčēģīķļņšūž", "àáèéëíïóöúü"),
)
_OTHER_SCRIPTS = re.compile("[а-яёіїєґўјљњђћџѓќѕ]+|[ά-ώ]+|[\u0621-\u064a]+|[\u05d0-\u05ea]+")
_BETWEEN_WORDS = re.compile("[^A-Za-z\x80-\U0010ffff]+|[’‘´–—·\xa0\xad°ºª²×€]|µ(?=[VWms](?![A-Za-z]))|³(?![A-Za-z])")
_AROUND_WORDS = "«»“”„…¡¿§©®™±¼½¾•"
_PAGES = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp1256", "cp1255"),
    *("cp850", "cp852", "cp866", "iso8859-2", "mac-roman"),
)


def is_plausible(text: str) -> bool:
    return all(map(_is_word, _BETWEEN_WORDS.split(text)))


def _is_word(word: str) -> bool:
    word = word.strip(_AROUND_WORDS)
    if word.isascii() or (len(word) == 1 and word.isprintable()):
        return True
    letters = word.replace("ß", "")
    if not (letters[1:] == letters[1:].lower() or letters.isupper() or re.search("[a-z][A-Z]|[A-Z]{2}[a-z]", letters)):
        return False
    foreign = {letter for letter in word.lower() if not letter.isascii()}
    return bool(_OTHER_SCRIPTS.fullmatch(word.lower())) or any(map(foreign.issubset, _ALPHABETS))


def reread(text: str, page: str) -> str | None:
    """Text that was read as western, in another code page."""
    with suppress(UnicodeError):
        return text.encode(codec(WINDOWS_1252)).decode(page)
    return None


def likely_pages(words: Iterable[str]) -> list[str]:
    """Those in which the fewest of the words are odd; none unless that is fewer than in the western reading."""
    words = list(words)
    odd = {page: sum(not is_plausible(reread(word, page) or "\x80") for word in words) for page in _PAGES}
    fewest, as_western = min(odd.values()), sum(not is_plausible(word) for word in words)
    readings: dict[tuple[str | None, ...], str] = {}
    for page in (page for page in _PAGES if odd[page] == fewest <= min(as_western, len(words) // 4)):
        readings.setdefault(tuple(reread(word, page) for word in words), page)
    return [page for reading, page in readings.items() if reading != tuple(words)]


def page_that_gives(wanted: str, texts: Iterable[str]) -> str | None:
    """The code page in which one of the texts reads as wanted."""
    texts = [text for text in texts if not text.isascii()]
    return next(
        (page for page in _PAGES for text in texts if (reread(text, page) or "").casefold() == wanted.casefold()), None
    )
