"""The compiled parts of SGH, Exchange Search and EHS, which work on format 1 alone."""
