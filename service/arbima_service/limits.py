"""How much one request may ask for. Each limit is the setting ARBIMA_<NAME>, such as ARBIMA_MAX_VALUES."""

from pydantic import PositiveInt

from arbima import TableLimits


class Limits(TableLimits):
    max_body_bytes: PositiveInt = 128 * 2**20
    """Bytes in a request body."""
    max_jobs: PositiveInt = 10_000
    """Jobs in a batch."""
    max_items: PositiveInt = 20_000
    """Items of a request for many series, and likewise its groups."""
    max_nesting: PositiveInt = 32
    """Depth of JSON arrays and objects."""
    max_order: PositiveInt = 1_000
    """Each of p, q, P and Q."""
    max_differences: PositiveInt = 10
    """Each of d and D."""
    max_period: PositiveInt = 10_080
    """The seasonal period s. A Fourier period has no limit."""
    max_degree: PositiveInt = 4_000
    """The longest AR or MA lag: p + P·s and q + Q·s."""
    max_regressors: PositiveInt = 400
    """Regressors, with two for each Fourier term."""
    max_parameters: PositiveInt = 500
    """Coefficients of a model. Lags that a subset model leaves out do not count."""
    max_horizon: PositiveInt = 10_000
    """Steps of a forecast or of a backcast."""
    max_levels: PositiveInt = 100
    """Levels of a forecast's limits."""
    max_origins: PositiveInt = 10_000
    """Backward origins, and windows of a backtest."""
    max_forecasts: PositiveInt = 500_000
    """Horizon times origins times levels."""
    max_lags: PositiveInt = 25_000
    """Lags of an ACF or a PACF."""
    max_starts: PositiveInt = 10_000
    """Starts of the search for an optimum."""
    max_iterations: PositiveInt = 1_000_000
    """The `max_iterations` of a request."""
    max_candidates: PositiveInt = 10_000
    """Combinations of orders in a full-grid selection."""

    def _setting(self, name: str) -> str:
        return f"the setting ARBIMA_{name.upper()}"
