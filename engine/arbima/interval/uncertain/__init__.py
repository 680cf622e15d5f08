"""Proofs that hold for every series within a stated distance of the written one.

Write such a series as y + e. Each estimate solves equations F(z, e) = 0 that are linear in a few statistics of the
data, and each statistic is linear plus quadratic in e.

- `statistics` bounds any combination of the statistics over every e, keeping its dependence on each value.
- `expansion` adds a box of unknowns z, by the mean value theorem.
- `existence` proves that a box holds a solution for every e, and `ranges` bounds any result at those solutions.
- `autoregression`, `moving_average` and `moments` give each method's equations.
- `comparison` is a second proof, for likelihood and least squares with MA terms, that needs no equations.
- `given` and `prediction` serve likelihoods and forecasts.

Boxes, multipliers and rivals are suggested by `arbima.hints.rounded`, which is passed in and is not trusted.
"""
