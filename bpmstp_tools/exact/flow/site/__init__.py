"""Branch and cut, and enumeration, for instances whose machines are tied together."""
