"""Integer programs, solved by HiGHS in a process that can be ended at any moment.

`program`, `process`, `wire` and `child` know nothing of lots: a sparse program and a start go in,
solutions and bounds stream out. `models` and `size` turn a `Problem` into such a program.
"""
