"""The moves of the LNS for machines that a meter, resources or steps tie together."""
