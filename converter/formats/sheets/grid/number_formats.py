from converter.formats.sheets.grid.cells import cell_label

__all__ = ["cell_label"]
