"""The searches that find a schedule in a reduced graph, or prove that it has none."""
