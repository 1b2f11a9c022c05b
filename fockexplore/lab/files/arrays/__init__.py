"""NumPy, MATLAB and HDF5 files, and matrices from any source."""
