"""Forecasts of items and of their sums, made to add up. All of it is in doubles, and none is proved."""
