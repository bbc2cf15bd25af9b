"""Messages over a pipe: a line of JSON, followed by the bytes of some flat arrays."""

import json
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Message(NamedTuple):
    kind: str
    facts: dict[str, Any]
    arrays: list[NDArray[Any]]


def send(pipe: IO[bytes], kind: str, *arrays: NDArray[Any], **facts: object) -> None:
    layout = [(array.dtype.str, array.nbytes) for array in arrays]
    pipe.write(json.dumps([kind, facts, layout]).encode() + b"\n")
    for array in arrays:
        pipe.write(np.ascontiguousarray(array).data)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Message:
    """Return the next message.

    Raises EOFError if the other side has gone, also in the middle of one.
    """
    line = pipe.readline()
    if not line.endswith(b"\n"):
        raise EOFError
    kind, facts, layout = json.loads(line)
    arrays = []
    for dtype, length in layout:
        data = pipe.read(length)
        if len(data) < length:
            raise EOFError
        arrays.append(np.frombuffer(data, dtype))
    return Message(kind, facts, arrays)
