"""The work of `seiskit study`."""
