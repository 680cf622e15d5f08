"""The Dockerfile, built and run by buildah, which needs no engine. A local Debian stands in for the base image."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

from tests.support.installs import check_working, compilations
from tests.support.server import live_service

pytestmark = pytest.mark.image

ROOT = Path(__file__).parents[3]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"
PIP_SETTINGS = ("PIP_INDEX_URL", "PIP_DEFAULT_TIMEOUT")


@pytest.fixture(scope="module")
def buildah():
    """The command, with a store of its own that is removed afterwards."""
    if os.geteuid() != 0 or not all(map(shutil.which, ["buildah", "debootstrap"])):
        pytest.fail("This test needs root, buildah and debootstrap.")
    with tempfile.TemporaryDirectory() as store:
        yield ["buildah", "--root", f"{store}/root", "--runroot", f"{store}/run", "--storage-driver", "vfs"]


def output(*command):
    return subprocess.check_output(command, text=True).strip()


def make_base(buildah):
    """It has this machine's certificates and pip's index, so that it reaches the packages as this machine does."""
    (name,) = set(re.findall(r"^FROM (\S+)", DOCKERFILE, re.MULTILINE))
    container = output(*buildah, "from", "scratch")
    tree = Path(output(*buildah, "mount", container))
    output("debootstrap", "--variant=minbase", "--include=python3-venv", name.rpartition("-")[2], tree)
    shutil.rmtree(tree / "var/cache/apt/archives")
    shutil.copy(CERTIFICATES, tree / CERTIFICATES.lstrip("/"))
    variables = {"PATH": "/usr/local/bin:/usr/bin:/bin", "PIP_CERT": CERTIFICATES}
    variables |= {key: os.environ[key] for key in PIP_SETTINGS if key in os.environ}
    output(*buildah, "config", *(f"--env={key}={value}" for key, value in variables.items()), container)
    output(*buildah, "commit", "--quiet", "--rm", container, f"docker.io/library/{name}")


def test_the_image_proves_a_fit_as_its_own_user(buildah):
    make_base(buildah)
    output(*buildah, "build", "--pull-never", "--isolation=chroot", "--format=docker", "--tag=arbima", ROOT)
    settings = json.loads(output(*buildah, "inspect", "--type=image", "arbima"))["Docker"]["config"]
    container = output(*buildah, "from", "--pull-never", "arbima")
    run = [*buildah, "run", "--isolation=chroot"]

    with live_service(command=[*run, container, "--", *settings["Cmd"]]) as service:
        inside = [each for each in psutil.Process(service.process.pid).children(True) if each.name() == "arbima"]
        try:
            assert [each.uids().effective for each in inside] == [65534]
            check_working(service)
            assert compilations(service) == 0
            port = f"--env=ARBIMA_PORT={urlsplit(service.url).port}"
            health = [*run, port, container, "--", "sh", "-c", settings["Healthcheck"]["Test"][1]]
            assert subprocess.run(health).returncode == 0
        finally:
            for each in inside:
                each.terminate()
        assert service.process.wait(30) == 0
    assert subprocess.run(health, stderr=subprocess.DEVNULL).returncode == 1
