"""What a state predicts for the data, and how well that fits: the ground of every method."""
