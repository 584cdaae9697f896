"""From bytes to a grid of `cells`, as the user sees them. Nothing here knows what a notice is.

`csv_file`, `xls_file` and `ods_file` each read their format. For .xlsx and .xlsb, `office_zip` has calamine read the
values, and `xlsx_file` or `xlsb_file` find what it does not tell: errors, `number_formats` and hidden rows.
"""
