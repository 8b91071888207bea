"""The Lagrangian dual bound of a horizon, and the graph that reduced-cost fixing leaves."""
