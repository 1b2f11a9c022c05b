"""What happens in the limit: remainders, tails, verdicts, small rings and strong lasers."""
