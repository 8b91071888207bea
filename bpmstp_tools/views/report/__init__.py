"""One HTML page on which to pick a plan and print it."""
