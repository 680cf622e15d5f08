"""The ARIMA models of what the effects leave, and the errors of their median."""
