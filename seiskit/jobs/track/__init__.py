"""The work of `seiskit track`."""
