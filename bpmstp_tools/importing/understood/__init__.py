"""The way back: what an import understood, as tables in our plain headers. Also those tables empty, to fill in."""
