"""Other solvers, each with `solve(instance, seconds, seed)`, `comparable(instance)` and `RULES_OFF`."""
