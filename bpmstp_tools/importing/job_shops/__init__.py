"""The job shops of the literature: their file formats, and their instances."""
