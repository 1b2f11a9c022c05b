"""Error bars, by a parametric bootstrap."""
