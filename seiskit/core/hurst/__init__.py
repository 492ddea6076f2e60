"""The Hurst exponent (Restrepo, Mesa and Arango, 2001). Frequencies are in cycles per sample."""
