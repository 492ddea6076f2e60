"""The work of `seiskit synth`."""
