"""Cubic splines whose knots are free to move (Biloti, Santos and Tygel, 2004)."""
