"""Large neighbourhood search (LNS) over the machines' job sequences, each timed by dynamic programming."""
