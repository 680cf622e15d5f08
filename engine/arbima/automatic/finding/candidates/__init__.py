"""The effects that a series may have, as families of columns."""
