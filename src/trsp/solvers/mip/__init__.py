"""The arc models: that of the paper, and a tightened one."""
