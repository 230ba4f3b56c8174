"""Ruin and recreate with simulated annealing. `search.py` is the outline."""
