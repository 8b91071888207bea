"""The things of a shop, typed. Each is read from the columns of an instance when it is asked for."""
