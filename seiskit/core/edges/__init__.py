"""Bed boundaries and horizons."""
