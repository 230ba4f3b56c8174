"""Figures. Each function draws one, on the `ax` that it is given or on a new one, and returns the axes."""

from trsp.plots.routes import route_map
from trsp.plots.style import use_style
from trsp.plots.timelines import timeline

__all__ = ["route_map", "timeline", "use_style"]
