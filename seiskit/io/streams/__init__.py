"""Sources, sinks and scratch files."""
