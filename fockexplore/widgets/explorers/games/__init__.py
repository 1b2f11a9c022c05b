"""The explorers that are games."""
