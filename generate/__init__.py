"""Writes the files that follow from the declarations of options. `make openapi` runs it."""
