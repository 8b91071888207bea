"""Checks of what a caller or a record gives, field by field. They know nothing of scheduling."""
