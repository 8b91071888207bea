"""What would give a plan, where an instance has none or none was found. All of it rests on checked plans."""
