from converter.validation.comparisons import crossings

__all__ = ["crossings"]
