"""Planning again: from an instance and the facts of its week so far, the instance of what is left."""
