"""The views of measured data, of a result and of a plan."""
