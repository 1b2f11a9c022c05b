"""From a data set to a state, with its errors and its diagnostics."""
