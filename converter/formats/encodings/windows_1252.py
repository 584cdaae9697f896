"""Code page 1252 as Windows reads it: its five undefined bytes are control characters, where Python refuses them."""

import codecs

WINDOWS_1252 = "cp1252"

_NAME = "enotice_windows_1252"
_CHARACTERS = "".join(bytes([byte]).decode(WINDOWS_1252, "ignore") or chr(byte) for byte in range(256))
_BYTES = codecs.charmap_build(_CHARACTERS)


def codec(encoding: str) -> str:
    """Gives the name to pass to Python's `encode` and `decode` for an encoding."""
    return _NAME if encoding == WINDOWS_1252 else encoding


def windows_letter(letter: str) -> str:
    """Restores a character of Windows-1252 that was read as ISO-8859-1, such as the apostrophe that became U+0092."""
    return _CHARACTERS[ord(letter)] if "\x80" <= letter <= "\x9f" else letter


class _Decoder(codecs.IncrementalDecoder):
    def decode(self, input: bytes, final: bool = False) -> str:  # type: ignore[override]
        return codecs.charmap_decode(input, self.errors, _CHARACTERS)[0]


def _find_codec(name: str) -> codecs.CodecInfo | None:
    if name != _NAME:
        return None
    return codecs.CodecInfo(
        name=name,
        encode=lambda text, errors="strict": codecs.charmap_encode(text, errors, _BYTES),
        decode=lambda data, errors="strict": codecs.charmap_decode(data, errors, _CHARACTERS),
        incrementaldecoder=_Decoder,
    )


codecs.register(_find_codec)
