"""The work of `seiskit crop`."""
