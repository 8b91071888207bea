"""How messages name jobs, machines, times and faults."""
