"""What the methods share: kernels, lanes, threads, shifts, blurs and strips."""
