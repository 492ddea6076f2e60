"""The command line: parse the options, call a job, report."""
