"""Inputs, tasks, outputs, messages, local workers and Dask. It knows no command."""
