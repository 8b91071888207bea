"""Quick proofs that a horizon has no schedule, with their causes in a planner's terms."""
