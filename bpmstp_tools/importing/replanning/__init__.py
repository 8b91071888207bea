"""Planning again: what has happened, what it leaves of the week, and how steady the rest stays."""
