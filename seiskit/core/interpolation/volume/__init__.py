"""Filling a cube as a volume, a brick at a time. `method` is the place to start."""
