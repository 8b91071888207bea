"""What the machines draw in a schedule, and what that costs."""
