"""Bytes to arrays and back. Nothing here knows of geometry."""
