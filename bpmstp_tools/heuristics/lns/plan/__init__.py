"""The plan that the LNS changes: the sequences, what they use of the site, and what that costs."""
