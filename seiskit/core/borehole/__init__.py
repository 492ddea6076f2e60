"""Planes that cut a borehole, from its unrolled image."""
