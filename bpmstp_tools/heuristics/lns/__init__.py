"""Large neighbourhood search (LNS): simulated annealing over operators that take jobs out and put them back."""
