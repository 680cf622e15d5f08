"""The ways to install, each far from the checkout: a wheel, a git address, and the compose file."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support.installs import check_working, compilations
from tests.support.server import live_service

pytestmark = pytest.mark.contract

ROOT = Path(__file__).parents[3]


def install(folder, requirement):
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    pip = [folder / "bin/pip", "install", "--quiet", "--constraint", ROOT / "constraints.txt", requirement]
    subprocess.run(pip, check=True)
    return [folder / "bin/arbima", "serve"]


@pytest.fixture(scope="module")
def own_cache(tmp_path_factory):
    """An environment that sees no kernels but those of this module's installs."""
    folder = str(tmp_path_factory.mktemp("cache"))
    return os.environ | {"XDG_CACHE_HOME": folder, "TMPDIR": folder}


def test_a_wheel_serves_and_compiles_once(tmp_path, own_cache):
    subprocess.run([sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", tmp_path, ROOT], check=True)
    command = install(tmp_path / "venv", *tmp_path.glob("*.whl"))
    for expected in (1, 0):
        with live_service(workers=2, command=command, env=own_cache) as service:
            check_working(service)
            assert compilations(service) == expected


def test_an_install_from_git_serves(tmp_path):
    with live_service(command=install(tmp_path / "venv", f"git+{ROOT.as_uri()}")) as service:
        check_working(service)


@pytest.mark.skipif(not shutil.which("docker-compose"), reason="needs docker-compose")
def test_compose_is_valid_and_publishes_only_the_service():
    resolved = subprocess.check_output(["docker-compose", "--profile", "cluster", "config"], cwd=ROOT)
    services = yaml.safe_load(resolved)["services"]
    assert [name for name, service in services.items() if "ports" in service] == ["arbima"]
    assert [name for name, service in services.items() if "profiles" not in service] == ["arbima"]
    for service in services.values():
        assert service["read_only"]
        assert {"mem_limit", "cpus", "healthcheck"} <= set(service)
