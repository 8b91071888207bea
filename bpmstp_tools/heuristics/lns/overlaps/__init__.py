"""The overlap search, for orders with steps: jobs may overlap on the way, for a penalty."""
