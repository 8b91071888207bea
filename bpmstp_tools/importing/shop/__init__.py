"""The plant's own tables: jobs and machines."""
