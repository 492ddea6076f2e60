"""The work of `seiskit plot`."""
