"""From a worker's reply to an HTTP response, for as long as the caller listens."""

import asyncio
from collections.abc import AsyncGenerator, Coroutine
from contextlib import aclosing, suppress
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect
from starlette.responses import Response, StreamingResponse
from starlette.types import Message, Receive, Scope, Send

from arbima_service.problems import MEDIA_TYPE as PROBLEM_JSON
from arbima_service.problems import Reply
from arbima_workers.frames import in_pieces

T = TypeVar("T")

JSON = "application/json"
NDJSON = "application/x-ndjson"
HUNG_UP = 499  # as nginx logs it; never sent
UNREAD_SECONDS = 300  # a caller who reads nothing for this long has gone
HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "1"}}


def respond(reply: Reply) -> Response:
    media_type = JSON if reply.status < 400 else PROBLEM_JSON
    return Response(reply.body, reply.status, HEADERS.get(reply.status), media_type)


def respond_in_pieces(reply: Reply) -> Response:
    """For a large answer, which the server would copy whole."""

    async def pieces() -> AsyncGenerator[bytes]:
        for piece in in_pieces([reply.body]):
            yield piece

    response = Stream(pieces(), JSON)
    response.headers["Content-Length"] = str(len(reply.body))
    return response


async def while_connected(receive: Receive, work: Coroutine[Any, Any, T]) -> T:
    """Cancels the work, and raises ClientDisconnect, if the caller hangs up. The body must have been read."""
    task = asyncio.current_task()
    waiting = True
    assert task
    listening = asyncio.ensure_future(receive())
    listening.add_done_callback(lambda _: waiting and task.cancel())
    try:
        return await work
    except asyncio.CancelledError:
        if listening.done() and not task.uncancel():
            raise ClientDisconnect from None
        raise
    finally:
        waiting = False
        listening.cancel()


class Stream(StreamingResponse):
    """Unlike its parent, closes its source as soon as the caller has gone, and so stops the work behind it."""

    def __init__(self, source: AsyncGenerator[bytes], media_type: str) -> None:
        super().__init__(source, media_type=media_type, headers={"X-Accel-Buffering": "no"})
        self._source = source

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_in_time(message: Message) -> None:
            async with asyncio.timeout(UNREAD_SECONDS):
                await send(message)
            await asyncio.sleep(0)  # a send to a quick reader never waits, and so would never let a probe in

        with suppress(ClientDisconnect, TimeoutError):
            async with aclosing(self._source):
                await while_connected(receive, self.stream_response(send_in_time))
