"""Lets a request in: its key, its media type, a place in the queue, and a body of bounded size."""

import asyncio
import hashlib
import hmac
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager

from starlette.datastructures import Headers
from starlette.requests import Request

from arbima_service.api import refusals
from arbima_service.api.refusals import RefusalError
from arbima_service.api.responses import JSON
from arbima_service.problems import refusal
from arbima_service.settings import Settings

SILENCE_SECONDS = 30  # how long a caller may pause within a body
BODIES_HELD = 8  # the bodies in memory add up to no more than this many of the largest
MOST_UNREAD_BYTES = 2**28  # of answers that their callers have yet to read; then another large one is refused


def _digest(key: bytes) -> bytes:
    # Digests have one length, so the comparison does not tell a key's length either.
    return hashlib.sha256(key).digest()


def _check_media_type(headers: Headers, is_json: bool) -> None:
    media_type = headers.get("content-type", JSON).partition(";")[0].strip().lower()
    if headers.get("content-encoding", "identity").lower() != "identity":
        raise RefusalError(refusals.wrong_media_type("Send the body uncompressed, with no Content-Encoding."))
    if is_json and media_type != JSON and not media_type.endswith("+json"):
        raise RefusalError(refusals.wrong_media_type(f"Send JSON, with the header 'Content-Type: {JSON}'."))
    if media_type.startswith("multipart/"):
        raise RefusalError(refusals.wrong_media_type("Send the file itself as the body, as curl --data-binary does."))


class Intake:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._keys = [_digest(key.get_secret_value().encode()) for key in settings.api_keys]
        self._admitted = 0
        self._bytes_held = 0
        self._bytes_unread = 0

    @asynccontextmanager
    async def admit(self, request: Request, is_json: bool) -> AsyncIterator[bytearray]:
        """Gives the body, and holds the request's place until the block ends. Raises RefusalError."""
        self._check_key(request.headers)
        _check_media_type(request.headers, is_json)
        self._check_size(int(request.headers.get("content-length", 0)))
        self._check_queue()
        body = await self._read(request)
        self._check_queue()  # a place is taken only now, so that slow senders cannot fill the queue
        self._admitted += 1
        self._bytes_held += len(body)
        try:
            yield body
        finally:
            self._admitted -= 1
            self._bytes_held -= len(body)

    @contextmanager
    def sending(self, size: int) -> Iterator[None]:
        """Holds a large answer's place in memory. Raises RefusalError."""
        if self._bytes_unread > MOST_UNREAD_BYTES:
            raise RefusalError(refusals.answers_unread())
        self._bytes_unread += size
        try:
            yield
        finally:
            self._bytes_unread -= size

    def _check_key(self, headers: Headers) -> None:
        if not self._keys:
            return
        scheme, _, key = headers.get("authorization", "").partition(" ")
        offered = _digest(key.strip().encode("latin-1"))
        matches = [hmac.compare_digest(offered, known) for known in self._keys]
        if scheme.lower() != "bearer" or not any(matches):
            raise RefusalError(refusals.unauthorized())

    def _check_size(self, size: int) -> None:
        if size > self._settings.max_body_bytes:
            raise RefusalError(
                refusal(self._settings.exceeded("max_body_bytes", f"The body has at least {size:,} bytes"))
            )

    def _check_queue(self) -> None:
        if self._admitted >= self._settings.workers + self._settings.max_queue:
            raise RefusalError(refusals.queue_full(self._settings.max_queue))

    async def _read(self, request: Request) -> bytearray:
        body = bytearray()  # it grows in place, where joining the chunks would copy them all at once
        size = 0
        try:
            async with asyncio.timeout(SILENCE_SECONDS) as patience:
                async for chunk in request.stream():
                    patience.reschedule(asyncio.get_running_loop().time() + SILENCE_SECONDS)
                    size += len(chunk)
                    self._bytes_held += len(chunk)
                    self._check_size(size)
                    if self._bytes_held > BODIES_HELD * self._settings.max_body_bytes:
                        raise RefusalError(refusals.memory_full(BODIES_HELD))
                    body += chunk
        except TimeoutError:
            raise RefusalError(refusals.body_stalled(SILENCE_SECONDS)) from None
        finally:
            self._bytes_held -= size
        return body
