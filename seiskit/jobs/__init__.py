"""One job per command, from source to sink."""
