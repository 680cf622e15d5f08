import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.server import live_service

pytestmark = pytest.mark.contract

PROBE = "Invalid HTTP request received."  # uvicorn's answer to the NUL byte that Schemathesis tries in a header
SETTINGS = """
seed = 1
color = false
request-timeout = 120
generation = { max-examples = 20, database = "none" }

# A body that fits the schema may still be refused, as a series too short for its model is.
checks.positive_data_acceptance.enabled = false

# A batch answers a malformed job with that job's own error, inside a 200, and forecast-many does so for an item.
[[operations]]
include-operation-id = ["batch", "forecast_many"]
checks.negative_data_rejection.enabled = false
"""


def test_no_route_fails_or_answers_outside_its_schema(tmp_path):
    with live_service(workers=2) as service:
        command = [Path(sys.executable).with_name("schemathesis"), "run", f"{service.url}/openapi.json"]
        (tmp_path / "schemathesis.toml").write_text(SETTINGS)
        environment = os.environ | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        assert "Tested: 16" in done.stdout
        # A breakdown in a batch's job is inside a 200, which Schemathesis would let pass.
        logged = [entry for entry in service.logs() if entry["level"] != "info"]
        assert [entry for entry in logged if entry["message"] != PROBE] == []
