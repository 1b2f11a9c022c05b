"""What all the code leans on: argument checks, warnings, progress and bounds on memory."""
