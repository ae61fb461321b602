"""Each kind of workbook, as sheets of the text that a spreadsheet shows."""
