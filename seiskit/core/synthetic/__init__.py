"""Test data with a known answer."""
