"""The arc-flow method: which horizon is worked on next, and by which step."""
