"""Scoring the windows of a backtest, and the baselines beside them, against what came."""
