"""The explorer, which has both formulas on one screen."""
