"""Correcting a file that cannot be read: the lines around its fault, and the file with other lines in their place."""

import re
from difflib import SequenceMatcher
from typing import NamedTuple

from converter.formats.encodings import sniffing
from converter.formats.encodings.character_sets import codec, encoding_label
from converter.formats.text.charset import read_charset
from converter.formats.text.lines import PARSED_LINES, Tag
from converter.jobs.editing.files import Upload
from converter.model.errors import EnoticeError
from converter.model.messages import Message
from converter.model.names import TOP_LEVEL
from converter.spec.notice_types import SECTIONS

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_LINES_AROUND, _MOST_ABOVE = 10, 1000
_LONGEST_EXCERPT = 200_000  # characters; XML and JSON may be one line


class Excerpt(NamedTuple):
    first_line: int
    text: str  # without the line end of its last line
    likely_line: int  # where the correction belongs, which may be far above where the fault shows


class FileLines:
    """The lines of a text, XML or JSON file. Raises EnoticeError if they would not give the same bytes again."""

    def __init__(self, upload: Upload, given_encoding: str | None) -> None:
        source = upload.source()
        if upload.format() == "text":
            encoding, start = read_charset(source, given_encoding)[0].encoding, sniffing.marked_encoding(source)[1]
        else:
            encoding, start = sniffing.choose_encoding(source, given_encoding, sniffing.declared_encoding(source))
        self._name, self._encoding, self._mark = upload.name, encoding, upload.data[:start]
        self._lines: list[str] = _LINE.findall("".join(source.text(encoding, start)))
        if self._encode(self._lines) != upload.data:
            raise EnoticeError(Message("{file} must be corrected in an editor", file=upload.name))

    def around(self, line: int) -> Excerpt | None:
        span = self._span(line)
        text = "\n".join(each.rstrip("\r\n") for each in self._lines[span])
        return Excerpt(span.start + 1, text, self._likely_line(line)) if len(text) <= _LONGEST_EXCERPT else None

    def with_excerpt(self, line: int, text: str) -> Upload:
        """The file with `text` in place of the lines around `line`. A line that is as it was keeps its bytes."""
        span = self._span(line)
        old = self._lines[span]
        contents = [each.rstrip("\r\n") for each in old]
        usual_end = self._lines[0][len(self._lines[0].rstrip("\r\n")) :] or "\r\n"
        typed = re.split(r"\r\n|\r|\n", text) if text else []
        ends = [usual_end] * len(typed)
        for start, typed_start, size in SequenceMatcher(None, contents, typed, autojunk=False).get_matching_blocks():
            for offset in range(size):
                own_end = old[start + offset][len(contents[start + offset]) :]
                is_last = typed_start + offset == len(typed) - 1
                ends[typed_start + offset] = own_end if own_end or is_last else usual_end
        lines = list(self._lines)
        lines[span] = map(str.__add__, typed, ends)
        return Upload(self._name, self._encode(lines))

    def _span(self, line: int) -> slice:
        """From the start of the notice, since a tag that is missing there shows only at its end."""
        return slice(max(self._section_start(line) - _LINES_AROUND, 0), line + _LINES_AROUND)

    def _section_start(self, line: int) -> int:
        index = min(line, len(self._lines)) - 1
        above = range(index - 1, max(index - _MOST_ABOVE, -1), -1)
        return next((at for at in above if (tag := self._tag(at)) and tag.name in TOP_LEVEL and not tag.closes), index)

    def _likely_line(self, line: int) -> int:
        """The circular's sub-sections hold no others, so the first tag within one is where it should have ended."""
        open_name = ""
        for index in range(start := self._section_start(line), min(line + 1, len(self._lines))):
            if tag := self._tag(index):
                if open_name and not (tag.closes and tag.name == open_name):
                    return index + 1
                if index > start and tag.name in TOP_LEVEL:
                    return line if tag.closes else index + 1
                open_name = tag.name if tag.name in SECTIONS and index > start and not tag.closes else ""
        return line

    def _tag(self, index: int) -> Tag | None:
        parsed = PARSED_LINES[self._lines[index].rstrip("\r\n")]
        return parsed if isinstance(parsed, Tag) else None

    def _encode(self, lines: list[str]) -> bytes:
        try:
            return self._mark + "".join(lines).encode(codec(self._encoding))
        except UnicodeEncodeError as error:
            letter, encoding = error.object[error.start], encoding_label(self._encoding)
            problem = Message('the file is in {encoding}, which has no "{letter}"', encoding=encoding, letter=letter)
            raise EnoticeError(problem) from error
