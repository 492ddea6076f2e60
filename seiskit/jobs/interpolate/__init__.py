"""The work of `seiskit interpolate`."""
