"""The search's inner loops, which numba compiles. They work on the arrays of `records` and allocate none."""
