"""Telling a file's encoding from its bytes, and checking that guess by whether its words could be of any language."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from converter.formats.encodings import character_sets
from converter.formats.encodings.character_sets import LATIN_1, UTF_8, WINDOWS_1252, codec, encoding_label
from converter.formats.encodings.source import Source
from converter.model.errors import ReadError
from converter.model.finding import Finding, Report
from converter.model.messages import Message, Text, labelled, quoted, sentences, series
from converter.model.suggestions import Suggestion
from converter.spec.codes import finding

RETYPE_ADVICE = Message("type that character again")
REDIRECT_ADVICE = Suggestion(
    "if so, make the file again with -o instead of >",
    on_page=Message("if so, make the file again without PowerShell's >"),
)

_BEYOND_ASCII = re.compile(rb"[\x80-\xff]+")
# In a code page a few bytes are valid UTF-8 by chance, but hardly those of western letters and punctuation.
_SURE_SIGNS = (b"\xc3", b"\xe2\x80")
_DECLARED_ENCODING = re.compile(rb"""(?:\xef\xbb\xbf)?\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")

# The letters beyond ASCII that go together in one word: roughly, one language each.
_ALPHABETS = (
    *("àâæçéèêëîïôœùûüÿ", "äöüßéè", "áéíñóúü", "àçèéíïòóúü", "àèéìòù", "áàâãçéêíóôõú", "æøåéóòô", "åäöéüšžõ"),
    *("áéíóúýðþæöø", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîșțşţ", "çğıöşüâi̇"),
    *("ąčęėįšųūž", "āčēģīķļņšūž", "àáèéëíïóöúü", "âêîôûŵŷ"),
)
_OTHER_SCRIPTS = re.compile("[а-яёіїєґўјљњђћџѓќѕ]+|[ά-ώ]+|[\u0621-\u064a]+|[\u05d0-\u05ea]+")
_ASCII_NON_LETTER = r"[\x00-\x40\x5b-\x60\x7b-\x7f]"  # the same set written with ^ takes 2 ms of each start to compile
_BETWEEN_WORDS = re.compile(f"{_ASCII_NON_LETTER}+|[’‘´–—·\xa0\xad°ºª²×€]|µ(?=[VWms](?![A-Za-z]))|³(?![A-Za-z])")
_AROUND_WORDS = "«»“”„…¡¿§©®™±¼½¾•"

# Cyrillic, Greek and Arabic give runs of accented letters. Central European pages have letters where Latin-1 has signs,
# Turkish has them where Latin-1 has Icelandic ones, and UTF-8 shows as "Ã" and a sign.
_LETTER = "[A-Za-zÀ-ÿ]"
_NOT_WESTERN = (
    rf"[¡-ÿ]{{4}}|{_LETTER}[£¥¦¨©¬¯±³¶¹¼¾¿]{_LETTER}|[£¥¦¬¯]{_LETTER}{{2}}|[ÃÅÄ][\xa1-\xbf]|[a-z]þ\b|[ýÝ][þÞ]"
)
_REST_OF_WORD = r"[^\x00-\x7f][^\s=;,<>\"]{0,40}"
_PAGES = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp1256", "cp1255"),
    *("cp850", "cp852", "cp866", "iso8859-2", "mac-roman"),
)
_CONSOLE_PAGES = ("cp437", "cp850", "cp852", "cp866")
_WORDS_TRIED, _WORDS_JUDGED, _PAGES_NAMED = 50, 5000, 4


class InvalidByte(NamedTuple):
    value: int
    line: int


def choose_encoding(source: Source, given: str | None, declared: str | None) -> tuple[str, int]:
    """Chooses the encoding of an XML, JSON or CSV file. Gives it and the length of the byte-order mark."""
    marked, start = marked_encoding(source)
    if marked and character_sets.is_wide(marked):
        return require_valid(source, marked, start), start
    if declared and character_sets.is_stateful(declared):
        problem = Message("{encoding} is an encoding that cannot be read", encoding=quoted(declared))
        raise _refusal(source, 1, problem, Message("save it as UTF-8"))
    # Bytes beyond ASCII that are valid UTF-8 are never an accident: not if the file declares otherwise, and not if
    # --encoding does, which may be meant for a text file of the same call.
    if is_utf_8(source, start):
        return UTF_8, start
    if given:
        return require_valid(source, character_sets.required_character_set(given), start), start
    named = character_sets.character_set(declared or "")
    if marked or (is_partly_utf_8(source, start) and not character_sets.is_multibyte(named or "")):
        byte, line = first_invalid(source, UTF_8, start) or (0, 1)
        problem = Message("byte 0x{byte:02X} is not valid UTF-8, as other letters of the file are", byte=byte)
        raise _refusal(source, line, problem, RETYPE_ADVICE)
    if declared and not named:
        problem = Message("the file declares the unknown encoding {encoding}", encoding=quoted(declared))
        advice = Suggestion("name it with --encoding", on_page=Message("choose it in the Encoding box"))
        raise _refusal(source, 1, problem, advice)
    if named and not named.startswith("utf") and named not in (LATIN_1, "ascii"):
        return require_valid(source, named, 0), 0
    return WINDOWS_1252, 0


def marked_encoding(source: Source) -> tuple[str | None, int]:
    """The encoding that a byte-order mark or a pattern of zero bytes gives away, and the length of the mark."""
    start = source.read_at(0, 64)
    for encoding, bom in character_sets.BOMS.items():
        if start.startswith(bom):
            return encoding, len(bom)
    # Text that is mostly ASCII has a zero in every other byte in UTF-16, and in three bytes of four in UTF-32.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if start and max(even, odd) * 4 > len(start) and not min(even, odd):
        return ("utf-16-le" if odd else "utf-16-be"), 0
    if start and (even + odd) * 4 == len(start) * 3 and (all(start[0::4]) or all(start[3::4])):
        return ("utf-32-le" if start[0] else "utf-32-be"), 0
    return None, 0


def declared_encoding(source: Source) -> str | None:
    """The encoding that an XML declaration names."""
    match = _DECLARED_ENCODING.match(source.read_at(0, 256))
    return match[1].decode() if match else None


def is_utf_8(source: Source, start: int) -> bool:
    try:
        for _ in source.text(UTF_8, start):
            pass
    except UnicodeError:
        return False
    return True


def is_ascii(source: Source, start: int) -> bool:
    return all(chunk.isascii() for chunk in source.chunks(start))


def is_partly_utf_8(source: Source, start: int) -> bool:
    """Whether a file that is not valid UTF-8 has some letters that are, which a code page would garble."""
    if all(chunk.decode(errors="ignore").isascii() for chunk in source.chunks(start)):
        return False
    balance = 0
    for chunk in source.chunks(start):
        for run in _BEYOND_ASCII.findall(chunk):
            is_valid = run.decode(errors="ignore").encode() == run
            if is_valid and run.startswith(_SURE_SIGNS):
                return True
            balance += 1 if is_valid else -1
    return balance >= 0


def require_valid(source: Source, encoding: str, start: int) -> str:
    """Gives the encoding back, or refuses the file if one of its bytes has no meaning in it."""
    if invalid := first_invalid(source, encoding, start):
        name = encoding_label(encoding)
        problem = Message("byte 0x{byte:02X} is not valid {encoding}", byte=invalid.value, encoding=name)
        on_page = Message("choose the file's real encoding in the Encoding box")
        advice = Suggestion("name the file's real encoding with --encoding", on_page=on_page)
        raise _refusal(source, invalid.line, problem, advice)
    return encoding


def first_invalid(source: Source, encoding: str, start: int) -> InvalidByte | None:
    """Finds the first byte that has no meaning in an encoding."""
    line = 1
    decoder = codecs.getincrementaldecoder(codec(encoding))()
    try:
        for chunk in source.chunks(start):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return InvalidByte(error.object[error.start], line + error.object.count(b"\n", 0, error.start))
    return None


def _refusal(source: Source, line: int, problem: Text, advice: Text) -> ReadError:
    return ReadError(labelled(f"{source.name}:{line}", sentences(problem, advice)))


def settle_encoding(source: Source, given: str | None, declared: str | None, report: Report) -> tuple[str, int]:
    """Like `choose_encoding`, but it reports any guess. XML and JSON are in UTF-8 unless they say otherwise."""
    encoding, start = choose_encoding(source, given, declared)
    named = character_sets.character_set(declared or "") or ""
    if character_sets.is_wide(encoding):
        if damage := check_redirection(source, encoding, start):
            report(damage)
    elif encoding == UTF_8:
        if declared and not named.startswith("utf") and not is_ascii(source, start):
            message = Message("the file declares {name}, but is in UTF-8, and is read as that", name=quoted(declared))
            report(finding("encoding", message, Message("declare UTF-8"), value=declared, at=1, severity="warning"))
    elif encoding == WINDOWS_1252 and not given:
        _report_western_guess(source, declared, named, report)
    return encoding, start


def _report_western_guess(source: Source, declared: str | None, named: str, report: Report) -> None:
    """Reports that a file is read as Windows-1252, unless it declares that. `named` is the canonical `declared`."""
    byte, line = first_invalid(source, UTF_8, 0) or (0, 1)
    if suspect := check_code_page(source, WINDOWS_1252, 0):
        report(suspect)
    advice = Suggestion(
        "if its names are then wrong, name the real encoding with --encoding",
        on_page=Message("if its names are then wrong, choose the real encoding in the Encoding box"),
    )
    if declared and named not in (LATIN_1, WINDOWS_1252):
        problem = Message("byte 0x{byte:02X} is not valid {encoding}, as declared", byte=byte, encoding=declared)
        report(finding("encoding", sentences(problem, Message("the file is read as windows-1252")), advice, at=line))
    elif not declared and not suspect:
        problem = Message("byte 0x{byte:02X} is not valid UTF-8, so the file is read as windows-1252", byte=byte)
        report(finding("suspect-encoding", problem, advice, at=line, severity="note"))


def check_code_page(source: Source, encoding: str, start: int) -> Finding | None:
    """Checks the guess that a file is western by its words. Any bytes can be read so, and nothing else would tell."""
    if encoding not in (LATIN_1, WINDOWS_1252):
        return None
    if is_partly_utf_8(source, start) and (invalid := first_invalid(source, UTF_8, start)):
        message = Message(
            "byte 0x{byte:02X} is not valid UTF-8, as other letters of the file are; those are now garbled",
            byte=invalid.value,
        )
        return finding("suspect-encoding", message, RETYPE_ADVICE, at=invalid.line, severity="error")
    first_lines: dict[str, int] = {}
    for word, line in islice(foreign_words(source.text(encoding, start)), _WORDS_JUDGED):
        first_lines.setdefault(word, line)
    odd = [word for word in first_lines if re.search(_NOT_WESTERN, word) or not _is_plausible(word)]
    if not odd:
        return None
    odd_ones_first = list(dict.fromkeys([*odd, *first_lines]))
    pages = _likely_pages(odd_ones_first[:_WORDS_TRIED])
    if not pages and not any(re.search(_NOT_WESTERN, word) for word in odd):
        return None
    message = Message("{word} looks like text in another code page", word=quoted(odd[0]))
    return finding("suspect-encoding", message, _suggest_pages(pages, odd[0]), value=odd[0], at=first_lines[odd[0]])


def _suggest_pages(pages: list[str], word: str) -> Suggestion:
    """Shows how the word reads in each of the code pages, so that the user can tell the right one."""
    if not pages:
        return Suggestion("if so, name it with --encoding", on_page=Message("if so, choose it in the Encoding box"))
    readings = [
        Message("{encoding}, if it is {word}", encoding=encoding_label(page), word=quoted(_reread(word, page) or ""))
        for page in pages[:_PAGES_NAMED]
    ]
    choices = series(Message("{first}; or {second}"), readings)
    on_page = Message("in the Encoding box, choose {encodings}", encodings=choices)
    return Suggestion("use --encoding {encodings}", encodings=choices, on_page=on_page)


def check_redirection(source: Source, encoding: str, start: int) -> Finding | None:
    """Looks for the damage of PowerShell's >, which reads UTF-8 in the console's code page and saves it as UTF-16."""
    for word, line in islice(foreign_words(source.text(encoding, start)), _WORDS_TRIED):
        if meant := ungarble(word, _CONSOLE_PAGES):
            message = Message(
                "{word} looks like {original}, damaged by PowerShell's >", word=quoted(word), original=quoted(meant)
            )
            return finding("suspect-encoding", message, REDIRECT_ADVICE, value=word, at=line, severity="error")
    return None


def ungarble(text: str, pages: Iterable[str] = (WINDOWS_1252, *_CONSOLE_PAGES)) -> str | None:
    """What the text was, if it is plainly UTF-8 that was read in one of these code pages."""
    if re.search("[─-╬ÃÅÄ]|â€|ÔÇ|ΓÇ", text):
        for page in pages:
            with suppress(UnicodeError):
                return text.encode(codec(page)).decode()
    return None


def foreign_words(chunks: Iterable[str]) -> Iterator[tuple[str, int]]:
    """Finds each word that has a character beyond ASCII, with its line."""
    line = 1
    for chunk in chunks:
        position = 0
        if not chunk.isascii():
            for match in re.finditer(_REST_OF_WORD, chunk):
                line += chunk.count("\n", position, match.start())
                position = match.start()
                start_of_word = re.split(r"[\s=;,<>\"]", chunk[max(position - 20, 0) : position])[-1]
                yield start_of_word + match[0], line
        line += chunk.count("\n", position)


def _likely_pages(words: list[str]) -> list[str]:
    """Finds the code pages in which the fewest words are odd, if they read no worse than as western text."""
    readings = {page: tuple(_reread(word, page) for word in words) for page in _PAGES}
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


def page_that_gives(wanted: str, texts: Iterable[str]) -> str | None:
    """Finds the code page in which one of the texts reads as wanted."""
    texts = [text for text in texts if not text.isascii()]
    for page in _PAGES:
        if any((_reread(text, page) or "").casefold() == wanted.casefold() for text in texts):
            return page
    return None


def _reread(text: str, page: str) -> str | None:
    """Reads text that was taken for western in another code page. Gives None if it is not valid there."""
    with suppress(UnicodeError):
        return text.encode(codec(WINDOWS_1252)).decode(page)
    return None


def _count_odd(words: Iterable[str | None]) -> int:
    return sum(word is None or not _is_plausible(word) for word in words)


def _is_plausible(text: str) -> bool:
    """Whether each word could be of some language."""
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
