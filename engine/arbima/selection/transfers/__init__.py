"""Identifying how each regressor drives the series."""
