"""Real Dask processes, which listen on loopback alone."""

import os
import subprocess
import sys

from tests.support.server import free_port, running

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Dask:
    def __init__(self, stack, folder):
        self.port = free_port()
        self.address = f"tcp://127.0.0.1:{self.port}"
        self.processes = []
        self._stack = stack
        self._folder = folder

    def start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self._folder)}
        process = running(command, cwd=self._folder, env=environment, stderr=subprocess.DEVNULL)
        self.processes.append(self._stack.enter_context(process))
        return self.processes[-1]
