from converter.formats.text.charset import transliterate_section

__all__ = ["transliterate_section"]
