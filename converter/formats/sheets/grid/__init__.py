"""From bytes to a grid of `cells`, as the user sees them. Nothing here knows what a notice is.

`csv_file` reads CSV. `workbooks` hands any other file to `xlsx_file`, `xlsb_file`, `xls_file` or `ods_file`. Each of
them lists the kinds of cell that it understands, and makes a CellFault of any other, which matters only if it is used.
`office_zip` finds the parts of an .xlsx or .xlsb file, and `building` puts the cells into a sheet, within the limits.
"""
