"""The local slope of layered data."""
