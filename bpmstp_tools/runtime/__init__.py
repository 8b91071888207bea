"""What every kernel shares: deadlines, random numbers, memory and threads."""
