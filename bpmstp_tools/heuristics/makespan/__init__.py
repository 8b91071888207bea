"""The short end of a front whose orders have steps: a tabu search on makespan alone."""
