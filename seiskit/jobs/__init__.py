"""One module or folder for each command, from source to sink."""
