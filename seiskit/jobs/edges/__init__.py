"""The work of `seiskit edges`."""
