"""The Python side of the static site: a kernel for the widgets, and as much IPython as they use."""
