"""The version of each method's algorithm, which every stored result records."""

METHOD_VERSIONS = {"exact": 5, "heuristic": 2, "mip": 1, "paper": 1}
"""Raise one when a change alters the method's search. `trsp verify` then lists the older results."""
