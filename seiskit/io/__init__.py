"""File formats, headers, geometry and safe writing."""
