import os
import subprocess
import sys
import threading
import time

import numba
import pytest

import arbima
from arbima.floating import process, warmup
from tests.support.simulate import simulate

VALUES = simulate(0, 40, ar=[0.6]).round(2).tolist()


def test_progress_counts_each_function_as_it_is_compiled(monkeypatch):
    fresh, seen = numba.njit(lambda: 1), []
    monkeypatch.setattr(process, "fresh", fresh, raising=False)
    monkeypatch.setattr(warmup, "_warm", threading.Event())
    monkeypatch.setattr(warmup, "is_compiled", lambda: False)
    monkeypatch.setattr(warmup, "_exercise", fresh)
    warmup.warm_up(lambda done, total: seen.append((done, total)))
    total = seen[0][1]
    assert total > 20
    assert seen == [(0, total), (1, total), (total, total)]


def test_loading_reports_no_progress(monkeypatch):
    seen = []
    warmup.warm_up()
    monkeypatch.setattr(warmup, "_warm", threading.Event())
    warmup.warm_up(lambda *counts: seen.append(counts))
    assert not seen


def test_the_first_call_compiles_under_the_lock_and_before_its_time_begins(monkeypatch):
    warmup.warm_up()
    clock = time.monotonic
    compiled = []

    def compile_for_an_hour(_progress):
        compiled.append(True)
        monkeypatch.setattr(time, "monotonic", lambda: clock() + 3600)

    monkeypatch.setattr(warmup, "_warm", threading.Event())
    monkeypatch.setattr(warmup, "is_compiled", lambda: False)
    monkeypatch.setattr(warmup, "_compile", compile_for_an_hour)
    for _ in range(2):
        assert arbima.fit(VALUES, (1, 0, 0), time_limit=60).certificate.status == "proved"
    assert compiled == [True]


def test_the_kernels_run_as_plain_python_when_numba_is_switched_off():
    program = f"import arbima; print(arbima.is_compiled(), arbima.fit({VALUES}, (1, 0, 1)).params['ar1'])"
    printed = subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    is_compiled, estimate = printed.split()
    assert is_compiled == b"True"
    assert float(estimate) == pytest.approx(arbima.fit(VALUES, (1, 0, 1)).params["ar1"], rel=1e-11)
