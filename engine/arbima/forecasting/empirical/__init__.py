"""Distributions that do not take the fitted model as true: from a bootstrap, or from a backtest."""
