from converter.formats.sheets.map_file import EACH, VERSION, SheetMap, Variant, at_azimuth, folded, key_of, units_of

__all__ = ["EACH", "VERSION", "SheetMap", "Variant", "at_azimuth", "folded", "key_of", "units_of"]
