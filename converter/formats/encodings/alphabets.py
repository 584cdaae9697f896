"""Whether a word could be one of some language, which tells the code page that it was written in."""

import re
from collections.abc import Iterable
from contextlib import suppress

from converter.formats.encodings.windows_1252 import WINDOWS_1252, codec

# The letters beyond ASCII that go together in one word: roughly, one language each.
_ALPHABETS = (
    *("àâæçéèêëîïôœùûüÿ", "äöüßéè", "áéíñóúü", "àçèéíïòóúü", "àèéìòù", "áàâãçéêíóôõú", "æøåéóòô", "åäöéüšžõ"),
    *("áéíóúýðþæöø", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîșțşţ", "çğıöşüâi̇"),
    *("ąčęėįšųūž", "āčēģīķļņšūž", "àáèéëíïóöúü", "âêîôûŵŷ"),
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
    has_usual_case = letters[1:] == letters[1:].lower() or letters.isupper()
    if not has_usual_case and not re.search("[a-z][A-Z]|[A-Z]{2}[a-z]", letters):  # as in McDonald
        return False
    foreign = {letter for letter in word.lower() if not letter.isascii()}
    return bool(_OTHER_SCRIPTS.fullmatch(word.lower())) or any(map(foreign.issubset, _ALPHABETS))


def reread(text: str, page: str) -> str | None:
    """Reads text that was taken for western in another code page. Gives None if it is not valid there."""
    with suppress(UnicodeError):
        return text.encode(codec(WINDOWS_1252)).decode(page)
    return None


def likely_pages(words: list[str]) -> list[str]:
    """Finds the code pages in which the fewest words are odd, if they read no worse than as western text."""
    readings = {page: tuple(reread(word, page) for word in words) for page in _PAGES}
    odd_counts = {page: _count_odd(reading) for page, reading in readings.items()}
    fewest = min(odd_counts.values())
    if fewest > min(_count_odd(words), len(words) // 4):
        return []
    pages = []
    seen: set[tuple[str | None, ...]] = {tuple(words)}  # only a new reading is worth naming
    for page, reading in readings.items():
        if odd_counts[page] == fewest and reading not in seen:
            pages.append(page)
            seen.add(reading)
    return pages


def _count_odd(words: Iterable[str | None]) -> int:
    return sum(word is None or not is_plausible(word) for word in words)


def page_that_gives(wanted: str, texts: Iterable[str]) -> str | None:
    """Finds the code page in which one of the texts reads as wanted."""
    texts = [text for text in texts if not text.isascii()]
    for page in _PAGES:
        if any((reread(text, page) or "").casefold() == wanted.casefold() for text in texts):
            return page
    return None
