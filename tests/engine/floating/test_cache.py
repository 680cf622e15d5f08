"""The cache of compiled kernels, through fresh processes that import a small kernel of their own."""

import fcntl
import os
import subprocess
import sys

import pytest

from arbima.floating import cache
from arbima.floating.warmup import is_compiled, warm_up

CALLER = """
from arbima.floating.jit import kernel
from arbima.sample_callee import step

@kernel
def twice(x):
    return step(step(x))
"""
CALLEE = """
from arbima.floating.jit import lean

@lean
def step(x):
    return x + {}
"""
# The two modules stand in for files of the package, and the package's own cache folder cannot be made.
PROGRAM = """
import pathlib, sys
import arbima
from arbima.floating import cache
root = pathlib.Path(sys.argv[1])
arbima.__path__.append(str(root))
cache._HERE, cache._IN_PACKAGE = root / "floating", root / "sample_caller.py" / "cache"
if "read-only" in sys.argv:
    cache._writable_folder = lambda: None
from arbima.sample_caller import twice
print(twice(1), "loaded" if twice.stats.cache_hits else "compiled")
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "sample_caller.py").write_text(CALLER)
    (tmp_path / "sample_callee.py").write_text(CALLEE.format(1))

    def start(*arguments, **variables):
        folders = {"ARBIMA_CACHE_DIR": tmp_path / "kernels", "XDG_CACHE_HOME": tmp_path, "TMPDIR": tmp_path}
        command = [sys.executable, "-c", PROGRAM, tmp_path, *arguments]
        return subprocess.check_output(command, env={**os.environ, **folders, **variables}, text=True).strip()

    return start


def test_a_portable_build_is_loaded_without_writing_until_a_callee_changes(run, tmp_path):
    assert run(NUMBA_CPU_NAME="generic") == "3 compiled"
    assert len(list((tmp_path / "kernels").iterdir())) == 1
    assert run("read-only") == "3 loaded"
    (tmp_path / "sample_callee.py").write_text(CALLEE.format(10))
    assert run("read-only") == "21 compiled"


def test_a_temporary_folder_that_others_can_write_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(cache.tempfile, "gettempdir", lambda: str(tmp_path))
    private = tmp_path / f"arbima-{os.getuid()}"
    assert private in cache._folders()
    private.chmod(0o777)
    assert private not in cache._folders()


def test_warming_up_compiles_every_kernel():
    warm_up()
    assert is_compiled()


def test_an_interrupted_write_leaves_no_file(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(cache.Path, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        cache._write_whole(tmp_path / "some.kernel", b"code")
    assert not list(tmp_path.iterdir())


def test_the_compiler_holds_the_folder_alone_and_clears_away_drafts(tmp_path, monkeypatch):
    monkeypatch.setenv("ARBIMA_CACHE_DIR", str(tmp_path))
    (tmp_path / "some.123.draft").touch()
    (tmp_path / "some.kernel").touch()
    other = os.open(tmp_path, os.O_RDONLY)
    with cache.compile_lock(), pytest.raises(BlockingIOError):
        fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)
    os.close(other)
    assert [path.name for path in tmp_path.iterdir()] == ["some.kernel"]
