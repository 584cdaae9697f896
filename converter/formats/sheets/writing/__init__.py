"""From notices to `tables`, and from those to a CSV file or a workbook; and the empty `template`."""
