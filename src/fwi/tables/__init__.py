"""Any table: decoding, workbooks, cells and numbers. It knows no panel or bid."""
