"""The ASGI application: its routes, its errors, and the life of its workers."""

import asyncio
import gc
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from arbima_service.api import openapi, refusals, routes
from arbima_service.api.edge import Compression, Prefix, with_cors
from arbima_service.api.intake import Intake
from arbima_service.api.metrics import Metrics
from arbima_service.api.observer import Observer
from arbima_service.api.responses import HUNG_UP, JSON, respond
from arbima_service.api.routes import Admitted, Backend
from arbima_service.logs import logger
from arbima_service.schemas.catalogue import OPERATIONS
from arbima_service.settings import Settings
from arbima_service.workers.pool import Pool
from arbima_service.workers.runner import Runner

STATIC = Path(__file__).parents[1] / "workbench" / "static"
DOCS = Path(__file__).with_name("docs.html")


def create_app(settings: Settings) -> ASGIApp:
    metrics = Metrics()
    own_routes = _routes(settings)
    paths = {route.path for route in own_routes}
    starlette = Starlette(
        routes=[
            *own_routes,
            Mount("/static", StaticFiles(directory=STATIC)),
            Mount("/static-offline-docs", _swagger()),
        ],
        middleware=[Middleware(Observer, metrics=metrics, paths=paths), Middleware(Compression)],
        lifespan=lambda _: _running(settings, metrics),
        exception_handlers={refusals.RefusalError: _refuse, HTTPException: _no_route, ClientDisconnect: _hung_up},  # type: ignore[dict-item]
    )
    starlette.router.redirect_slashes = False
    app = Prefix(starlette, settings.root_path) if settings.root_path else starlette
    return with_cors(app, settings.cors_origins) if settings.cors_origins else app


def _swagger() -> StaticFiles:
    """Only that package's files are needed. To import it would load all of FastAPI."""
    package = find_spec("fastapi_offline")
    assert package and package.origin
    return StaticFiles(directory=Path(package.origin).with_name("static"))


def _routes(settings: Settings) -> list[Route]:
    posts = {operation.path: Admitted(partial(routes.run_operation, name)) for name, operation in OPERATIONS.items()}
    posts |= {"/v1/batch": Admitted(routes.run_batch), "/v1/tables": Admitted(routes.read_table, is_json=False)}
    posts["/v1/forecast-many"] = Admitted(routes.forecast_many)
    gets = {"/healthz": routes.health, "/readyz": routes.readiness, "/metrics": routes.metrics}
    gets |= {"/": partial(_page, STATIC / "index.html"), "/docs": partial(_page, DOCS)}
    gets |= {"/openapi.json": partial(_schema, settings.root_path, asyncio.Lock())}
    return [Route(path, endpoint, methods=["POST"]) for path, endpoint in posts.items()] + [
        Route(path, endpoint, methods=["GET"]) for path, endpoint in gets.items()
    ]


@asynccontextmanager
async def _running(settings: Settings, metrics: Metrics) -> AsyncIterator[dict[str, Backend]]:
    """Yields before the workers are warm: /healthz answers meanwhile, and other requests wait."""
    pool = Pool(settings.workers, settings.max_worker_bytes)
    metrics.watch(pool.workers)
    runner = _cluster(settings.scheduler, pool) if settings.scheduler else pool
    backend = Backend(
        Intake(settings), pool, runner, metrics, settings.limits, settings.max_seconds, settings.queue_patience
    )
    gc.freeze()  # or each full collection would walk all the modules, and hold up the probes
    try:
        yield {"backend": backend}
    finally:
        await backend.close()
        logger.info("Stopped.")


def _cluster(address: str, fallback: Pool) -> Runner:
    from arbima_service.workers.cluster import Cluster  # Dask is an optional extra

    return Cluster(address, fallback)


async def _page(path: Path, request: Request) -> Response:
    return FileResponse(path)


async def _schema(prefix: str, lock: asyncio.Lock, request: Request) -> Response:
    async with lock:  # the first takes a while, so it is written once, and outside the event loop
        return Response(await asyncio.to_thread(_schema_text, prefix), media_type=JSON)


@cache
def _schema_text(prefix: str) -> bytes:
    document = openapi.document() | ({"servers": [{"url": prefix}]} if prefix else {})
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()


async def _refuse(request: Request, error: refusals.RefusalError) -> Response:
    return respond(error.reply)


async def _no_route(request: Request, error: HTTPException) -> Response:
    if error.status_code != 405:
        return respond(refusals.not_found())
    allowed = (error.headers or {}).get("Allow", "GET, HEAD")
    response = respond(refusals.method_not_allowed(allowed))
    response.headers["Allow"] = allowed
    return response


async def _hung_up(request: Request, error: ClientDisconnect) -> Response:
    return Response(status_code=HUNG_UP)
