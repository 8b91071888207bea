"""Mixed-integer programs: the HiGHS wrapper, and the thesis's two formulations with their sweep."""
