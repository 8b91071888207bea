"""What instances, schedules and fronts share in being read from a record's keys, and written as them."""
