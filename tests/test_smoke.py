"""Each dependency, used once. `make test-lowest` runs this on the lowest versions that pyproject.toml allows."""

import io
import subprocess

import pandas as pd
import pytest

import arbima
from arbima_service.schemas.catalogue import OPERATIONS
from arbima_service.schemas.examples import EXAMPLES
from tests.support.installs import check_working
from tests.support.jobs import batch_of, quick_fit
from tests.support.server import ARBIMA, live_service
from tests.support.simulate import simulate

# Old releases warn of each other, which is no fault of ours.
pytestmark = [pytest.mark.smoke, pytest.mark.filterwarnings("default")]

DAYS = pd.date_range("2023-01-01", periods=120, name="day")
SALES = pd.Series(100 + simulate(0, 120, ar=[0.6]).round(2), DAYS, name="sales")


def test_the_library_proves_forecasts_and_plots():
    assert arbima.fit(SALES, (1, 0, 0)).certificate.status == "proved"
    automatic = arbima.auto_forecast(SALES, 7, holidays="US")
    assert len(automatic.to_frame()) == 7
    assert automatic.plot().lines


def test_many_series_run_on_workers_and_on_dask():
    from distributed import Client

    frame = pd.concat(pd.DataFrame({"unique_id": name, "ds": DAYS, "y": SALES.to_numpy()}) for name in "ab")
    here = arbima.forecast_many(frame, 3, model=(1, 0, 0), workers=2).to_frame()
    with Client(host="127.0.0.1", processes=False, dashboard_address=None, protocol="tcp://") as client:
        there = arbima.forecast_many(frame, 3, model=(1, 0, 0), client=client).to_frame()
    assert len(here) == 6
    assert here.equals(there)


@pytest.mark.parametrize(
    ("writer", "options"), [("to_csv", {"encoding": "utf-16"}), ("to_excel", {}), ("to_parquet", {})]
)
def test_each_kind_of_file_is_read(writer, options):
    file = io.BytesIO()
    getattr(SALES.to_frame(), writer)(file, **options)
    (column,) = arbima.read_table(file.getvalue()).columns
    assert (column.name, column.series.start) == ("sales", "2023-01-01")


def test_the_sktime_forecaster_predicts():
    from arbima.sktime import ArbimaForecaster

    assert ArbimaForecaster().fit(SALES).predict([1, 2]).notna().tolist() == [True, True]


def test_the_command_line_helps_fits_and_refuses(tmp_path):
    SALES.to_csv(tmp_path / "sales.csv")

    def run(*words):
        return subprocess.run([ARBIMA, *words], cwd=tmp_path, capture_output=True, text=True)

    assert "--order" in run("fit", "--help").stdout
    assert "ar1" in run("fit", "sales.csv", "--order", "1,0,0", "--method", "moments").stdout
    refused = run("fit", "sales.csv", "--order", "1,0,0", "--method", "guess")
    assert refused.returncode
    assert "Traceback" not in refused.stderr


def test_the_service_answers_every_route():
    with live_service() as service:
        check_working(service)
        for name, operation in OPERATIONS.items():
            assert service.client.post(operation.path, json=EXAMPLES[name][0]).status_code == 200
        assert "fit" in service.client.post("/v1/batch", json=batch_of([quick_fit()])).json()["results"][0]
        assert "/v1/fit" in service.client.get("/openapi.json").json()["paths"]
        assert service.metric("arbima_workers_ready") == 1
