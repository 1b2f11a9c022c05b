"""Precision, exact arithmetic, quadrature, and the fast routes to the paper's formulas."""
