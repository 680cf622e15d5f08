"""What every test process does first."""

import os

import pytest

import arbima
from arbima_workers.system import ONE_THREAD

# Before NumPy is loaded. On matrices this small, the threads of BLAS spend their time waiting for each other.
os.environ.update(ONE_THREAD)


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop():
    """Compiles the kernels once. With xdist, the main process does so while the others collect the tests."""
    arbima.warm_up()
