"""`arbima serve`: the settings, the socket and the shutdown."""

import os
import signal
import socket
import sys
from importlib.util import find_spec

import uvicorn
from pydantic import ValidationError

from arbima_service import environment
from arbima_service.logs import configure_logs, logger
from arbima_service.settings import Settings
from arbima_service.workers.pool import PREPARE
from arbima_workers.launch import start_template

KEEP_ALIVE_SECONDS = 75  # longer than a load balancer's, so that it never sends into a connection that is closing
_STOPS = (signal.SIGTERM, signal.SIGINT)
_LOOPBACK = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # for "every address", one that a browser can open


def serve(host: str | None = None, port: int | None = None, workers: int | None = None) -> None:
    """Runs until SIGTERM or Ctrl-C, and then finishes the requests in flight. None leaves a value to the settings."""
    settings = _read_settings({"host": host, "port": port, "workers": workers})
    configure_logs(settings.log_level, settings.log_format)
    _check_environment(settings)
    with _listen(settings.host, settings.port) as listener:
        for number in _STOPS:  # until the server takes them over
            signal.signal(number, lambda *_: sys.exit(0))
        start_template(PREPARE)
        from arbima_service.api.app import create_app  # only now, so that it loads while the template does
        from arbima_service.api.connection import Connection
        from arbima_service.api.lifecycle import Server

        config = uvicorn.Config(
            create_app(settings),
            http=Connection,
            lifespan="on",
            ws="none",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_keep_alive=KEEP_ALIVE_SECONDS,
        )
        host, port = listener.getsockname()[:2]
        logger.info("Listening on %s", _url(host, port))
        Server(config, _url(_LOOPBACK.get(host, host), port), settings.shutdown_patience).run([listener])
    for number in _STOPS:  # a clean stop is to be a clean exit, however often it is asked for
        signal.signal(number, signal.SIG_IGN)


def _read_settings(flags: dict[str, str | int | None]) -> Settings:
    try:
        settings = Settings(**{name: value for name, value in flags.items() if value is not None})  # type: ignore[arg-type]
    except ValidationError as error:
        # Without the values, since one may be a key.
        sys.exit("\n".join(f"ARBIMA_{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in error.errors()))
    if settings.scheduler and not find_spec("distributed"):
        sys.exit("ARBIMA_SCHEDULER needs Dask. Install the extra `cluster`: pip install '.[cluster]'")
    return settings


def _check_environment(settings: Settings) -> None:
    for name, meant in environment.strays(os.environ, Settings.variables()):
        if meant == environment.KEYS and not settings.api_keys:
            sys.exit(f"{name} is no setting, and the service would be open to all. Name it {meant}, or unset it.")
        logger.warning("%s is no setting, and is ignored.%s", name, f" Did you mean {meant}?" if meant else "")
    if environment.is_link_address(os.environ.get("ARBIMA_PORT")):
        logger.info("ARBIMA_PORT is the address of a Kubernetes Service, and is ignored.")
    if settings.max_worker_bytes and sys.platform != "linux":
        logger.warning("ARBIMA_MAX_WORKER_BYTES is enforced only on Linux.")


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        sys.exit(f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another --host or --port.")
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # connections inherit it; without it, 40 ms stalls
    return listener


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
