"""A forecast as one distribution, from which its prediction limits, quantiles, totals and paths are read."""
