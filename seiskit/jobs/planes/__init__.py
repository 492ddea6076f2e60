"""`seiskit planes`, and what it and `dip` must know of a borehole."""
