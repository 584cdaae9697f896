from converter.typed.numbers import Meaning

__all__ = ["Meaning"]
