"""The body of each route."""

from arbima_service.schemas.requests.automatic import AutoForecastRequest
from arbima_service.schemas.requests.base import Request
from arbima_service.schemas.requests.fit import FitAutocorrelationsRequest, FitRequest
from arbima_service.schemas.requests.given import BacktestRequest, ForecastRequest, LikelihoodRequest, ProcessRequest
from arbima_service.schemas.requests.many import ForecastManyRequest
from arbima_service.schemas.requests.selection import IdentifyRequest, SelectRequest
from arbima_service.schemas.requests.surface import SurfaceRequest

__all__ = [
    "AutoForecastRequest",
    "BacktestRequest",
    "FitAutocorrelationsRequest",
    "FitRequest",
    "ForecastManyRequest",
    "ForecastRequest",
    "IdentifyRequest",
    "LikelihoodRequest",
    "ProcessRequest",
    "Request",
    "SelectRequest",
    "SurfaceRequest",
]
