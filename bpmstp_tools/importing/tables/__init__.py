"""From a file to rows and columns: delimited text, workbooks, JSON, and where the header is."""
