"""CSV and workbooks: a file becomes sheets, whose tables are found, sorted and read."""
