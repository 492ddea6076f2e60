"""Removing noise from sections and cubes."""
