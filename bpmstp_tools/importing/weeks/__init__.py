"""--each-week: one week's tables, planned in every week of the prices."""
