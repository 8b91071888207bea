"""The site's one meter: its base load and solar, a cap, and charges on the peak."""
