"""The course as plain files, with Python in the browser. `build.py` makes them."""
