"""The measurement operators, and the design matrices that are built from them."""
