from .calls.automatic import auto_forecast
from .calls.functions import (
    backtest,
    fit,
    fit_autocorrelations,
    identify,
    likelihood,
    process,
    select,
    surface,
)
from .calls.many.backtests import backtest_many
from .calls.many.catalogue import Catalogue
from .calls.many.forecasts import forecast_many
from .calls.projection import forecast
from .calls.results.analyses import Backtest, Identification, Likelihood, Process, Surface
from .calls.results.automatic import AutoForecast
from .calls.results.fits import AutocorrelationFit, Fit, Selection
from .calls.results.many import Backtests, Forecasts
from .calls.results.projections import Projection
from .calls.series import Series
from .calls.tables import Table, read_table
from .floating.warmup import is_compiled, warm_up
from .frames.inputs.regressor import Regressor
from .model.errors import ArbimaError
from .model.inputs.auto_model import AutoModel, Bounds
from .model.inputs.autocorrelations import AutocorrelationOptions
from .model.inputs.automatic import AutoOptions
from .model.inputs.backtests import BacktestOptions
from .model.inputs.many import ManyOptions
from .model.inputs.numbers import Column
from .model.inputs.occasions import Occasion
from .model.inputs.options import Backcasting, FitOptions, ForecastOptions, Method, ProofOptions, Span
from .model.inputs.origins import ModelOrigin
from .model.inputs.processes import ProcessOptions, Simulation
from .model.inputs.selection import IdentifyOptions, SelectOptions
from .model.inputs.spec import BoxCox, Model
from .model.inputs.surfaces import SurfaceOptions
from .model.inputs.terms import Event, Fourier, HolidayList, Holidays
from .model.inputs.transfers import Transfer
from .model.results.parts import Enclosure, Notice, Quantity
from .tables.limits import TableLimits
from .tables.options import TableOptions
from .version import __version__

__all__ = [
    "ArbimaError",
    "AutoForecast",
    "AutoModel",
    "AutoOptions",
    "AutocorrelationFit",
    "AutocorrelationOptions",
    "Backcasting",
    "Backtest",
    "BacktestOptions",
    "Backtests",
    "Bounds",
    "BoxCox",
    "Catalogue",
    "Column",
    "Enclosure",
    "Event",
    "Fit",
    "FitOptions",
    "ForecastOptions",
    "Forecasts",
    "Fourier",
    "HolidayList",
    "Holidays",
    "Identification",
    "IdentifyOptions",
    "Likelihood",
    "ManyOptions",
    "Method",
    "Model",
    "ModelOrigin",
    "Notice",
    "Occasion",
    "Process",
    "ProcessOptions",
    "Projection",
    "ProofOptions",
    "Quantity",
    "Regressor",
    "SelectOptions",
    "Selection",
    "Series",
    "Simulation",
    "Span",
    "Surface",
    "SurfaceOptions",
    "Table",
    "TableLimits",
    "TableOptions",
    "Transfer",
    "__version__",
    "auto_forecast",
    "backtest",
    "backtest_many",
    "fit",
    "fit_autocorrelations",
    "forecast",
    "forecast_many",
    "identify",
    "is_compiled",
    "likelihood",
    "process",
    "read_table",
    "select",
    "surface",
    "warm_up",
]
