"""The work of `seiskit dip`."""
