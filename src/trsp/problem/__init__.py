"""Internal: instances, plans, the rules that judge them, and the generator."""
