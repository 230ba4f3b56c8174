"""Branch-and-price. `tree.py` is the outline."""
