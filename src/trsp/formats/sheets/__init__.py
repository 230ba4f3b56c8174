"""Instances and plans as tables.

Workbooks, CSV files and DataFrames all become `grid.Sheet`s, so one reader serves the three.
"""
