"""The soft warp, which is the default along a line. `method` is the place to start."""
