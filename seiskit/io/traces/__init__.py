"""SEG-Y, SU and NumPy."""
