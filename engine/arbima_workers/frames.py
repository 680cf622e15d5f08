"""How the pool and a worker speak: a pickle, followed by its large buffers, which are never copied whole."""

import asyncio
import pickle
import struct
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO, TypeAlias, cast

Buffer: TypeAlias = bytes | bytearray | memoryview

PIECE = 2**18  # the most bytes that the event loop handles at a time, so that a probe never waits for a copy
_HEAD = struct.Struct("!QI")  # the length of the pickle, and the count of the buffers
_LENGTH = struct.Struct("!Q")


class _Loan:
    def __init__(self, data: Buffer) -> None:
        self._data = data

    def __reduce__(self) -> tuple[type, tuple[pickle.PickleBuffer]]:
        return bytes, (pickle.PickleBuffer(self._data),)


def lent(data: Buffer) -> bytes:
    """An argument of a call that is `bytes` by the time that a worker makes the call."""
    return bytes(data) if len(data) <= PIECE else cast(bytes, _Loan(data))


def in_pieces(parts: Iterable[Buffer]) -> Iterator[bytes]:
    """Joins small parts and cuts large ones."""
    gathered: list[Buffer] = []
    size = 0
    for part in parts:
        for start in range(0, len(part), PIECE):
            gathered.append(part if len(part) <= PIECE else memoryview(part)[start : start + PIECE])
            size += len(gathered[-1])
            if size >= PIECE:
                yield b"".join(gathered)
                gathered = []
                size = 0
    if gathered:
        yield b"".join(gathered)


def frame(message: object) -> Iterable[bytes]:
    buffers: list[pickle.PickleBuffer] = []
    payload = pickle.dumps(message, 5, buffer_callback=buffers.append)
    head = _HEAD.pack(len(payload), len(buffers))
    if not buffers:
        return [head + payload]
    parts: list[Buffer] = [head, payload]
    for view in (buffer.raw() for buffer in buffers):
        parts += [_LENGTH.pack(len(view)), view]
    return in_pieces(parts)


def read(incoming: BinaryIO) -> Any:
    """In a worker. None once the pool has closed the line."""
    if not (head := incoming.read(_HEAD.size)):
        return None
    length, count = _HEAD.unpack(head)
    payload = incoming.read(length)
    buffers = [incoming.read(*_LENGTH.unpack(incoming.read(_LENGTH.size))) for _ in range(count)]
    return pickle.loads(payload, buffers=buffers)


async def send(writer: asyncio.StreamWriter, message: object) -> None:
    for count, piece in enumerate(frame(message)):
        if count:
            await asyncio.sleep(0)
            await writer.drain()
        if writer.is_closing():
            raise ConnectionResetError
        writer.write(piece)


async def receive(reader: asyncio.StreamReader) -> tuple[Any, int]:
    """The message, and its size in bytes."""
    length, count = _HEAD.unpack(await reader.readexactly(_HEAD.size))
    payload = await reader.readexactly(length)
    buffers = [await _receive_buffer(reader) for _ in range(count)]
    return pickle.loads(payload, buffers=buffers), length + sum(map(len, buffers))


async def _receive_buffer(reader: asyncio.StreamReader) -> bytearray:
    (length,) = _LENGTH.unpack(await reader.readexactly(_LENGTH.size))
    buffer = bytearray()
    while len(buffer) < length:
        buffer += await reader.readexactly(min(PIECE, length - len(buffer)))
    return buffer
