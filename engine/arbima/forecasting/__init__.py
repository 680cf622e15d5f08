"""Forecasts in doubles: their means, their distributions, and their scores."""
