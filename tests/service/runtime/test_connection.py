"""A caller who never finishes a request's headers is dropped."""

import asyncio
import socket
from contextlib import suppress

import pytest
import uvicorn
from starlette.responses import PlainTextResponse

from arbima_service.api import connection

WHOLE = b"GET / HTTP/1.1\r\nHost: here\r\n\r\n"
HALF = b"GET / HTTP/1.1\r\nHost: he"


async def slow_answer(scope, receive, send):
    await asyncio.sleep(2 * connection.HEADER_SECONDS)
    await PlainTextResponse("answered")(scope, receive, send)


async def heard_until_dropped(first, after_the_answer, trickle):
    server = uvicorn.Server(
        uvicorn.Config(slow_answer, http=connection.Connection, lifespan="off", log_config=None, timeout_keep_alive=99)
    )
    listener = socket.create_server(("127.0.0.1", 0))
    serving = asyncio.create_task(server.serve([listener]))
    reader, writer = await asyncio.open_connection(*listener.getsockname())
    writer.write(first)
    heard = b""
    if after_the_answer:
        heard = await reader.readuntil(b"answered")
        writer.write(after_the_answer)
    rest = asyncio.create_task(reader.read())
    async with asyncio.timeout(30):
        while not (await asyncio.wait([rest], timeout=0.01))[0]:
            writer.write(trickle)
    with suppress(ConnectionError):
        heard += rest.result()
    writer.close()
    server.should_exit = True
    await serving
    return heard


@pytest.mark.parametrize(
    ("first", "after_the_answer", "trickle", "answers"),
    [
        pytest.param(b"", b"", b"", 0, id="silence"),
        pytest.param(HALF, b"", b"e", 0, id="a header without end"),
        pytest.param(WHOLE, b"\r\n", b"", 1, id="a blank line after an answer"),
        pytest.param(WHOLE + HALF, b"", b"", 1, id="half a second request"),
    ],
)
def test_unfinished_headers_are_dropped_and_a_slow_answer_is_not(
    monkeypatch, first, after_the_answer, trickle, answers
):
    monkeypatch.setattr(connection, "HEADER_SECONDS", 0.05)
    assert asyncio.run(heard_until_dropped(first, after_the_answer, trickle)).count(b"answered") == answers
