"""The work of `seiskit hurst`."""
