"""The ways of putting a job back into a plan, which the operators share."""
