"""Run the command line as `python -m seiskit`."""

from seiskit.cli.main import main

if __name__ == "__main__":
    main()
