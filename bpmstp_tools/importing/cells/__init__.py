"""What one cell's text means: numbers, units, money, times, zones and words."""
