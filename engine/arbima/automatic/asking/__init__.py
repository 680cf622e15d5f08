"""Forecasting from an automatic model. A stored model's forecast must never change, so nothing here is tuned."""
