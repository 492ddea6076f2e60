"""What traces mean: geometry, lines, gathers and new traces' headers. It knows no method."""
