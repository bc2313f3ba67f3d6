"""Rows with parsed values and resolved keys, and which row wins."""
