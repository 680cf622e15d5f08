"""One penalised regression, which sizes the candidates and keeps those that the series bears out."""
