"""Rebuilding missing traces from the known ones."""
