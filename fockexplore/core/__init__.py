"""The mathematics of the paper, one idea a file. Needs numpy, scipy and mpmath only."""
