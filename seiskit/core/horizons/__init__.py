"""Following horizons from seeds, over a line or a cube."""
