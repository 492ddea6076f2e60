"""The work of `seiskit smooth`."""
