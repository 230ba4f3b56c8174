"""Internal: the solvers. `solve.solve` is the way in."""
