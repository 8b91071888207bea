"""Each machine's sequence of jobs, and the dynamic program that gives a sequence its cheapest starts."""
