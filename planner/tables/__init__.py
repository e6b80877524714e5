"""What the tables hold. A page, a spreadsheet and the comparison read the same definitions."""
