"""Gurobi and HiGHS behind one small interface, so that a formulation is written once."""
