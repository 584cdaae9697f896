from converter.compare.changes import Register

__all__ = ["Register"]
