from converter.typed.values import clean_readings, clean_value

__all__ = ["clean_readings", "clean_value"]
