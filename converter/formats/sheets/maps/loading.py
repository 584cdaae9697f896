from converter.formats.sheets.map_file import parse_entry, read_map_text

__all__ = ["parse_entry", "read_map_text"]
