"""CSV and LAS."""
