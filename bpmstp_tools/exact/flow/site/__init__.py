"""Branch and cut for instances whose machines are tied together."""
