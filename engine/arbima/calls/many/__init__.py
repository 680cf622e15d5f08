"""The calls for many series."""
