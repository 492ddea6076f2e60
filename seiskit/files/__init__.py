"""Files for Python scripts: read whole into arrays, and written again with their headers."""
