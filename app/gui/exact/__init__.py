"""The Exact check tab: HiGHS and the paper's heuristic on the terms of the plan."""
