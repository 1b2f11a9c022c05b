"""Tests of the model, their likely causes, and the choice of dim."""
