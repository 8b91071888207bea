"""The published methods that ours are compared with: CH, NSGA-III and MOEA/D."""
