"""The work of `seiskit info`."""
