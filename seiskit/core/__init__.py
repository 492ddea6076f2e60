"""The mathematics, on arrays: no files, headers, click or matplotlib."""
