"""The serial protocol's lines, as the host writes and reads them. See docs/protocol.md."""

import re
import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from .. import float32

PROTOCOL = 1
REQUEST_PREFIX = b"#>"
INTERRUPT = b"\x03"  # Ctrl-C
PUT_BYTES = 44  # so that a `put` stays within a request's 120 bytes

_REPLY = re.compile(rb"#<([0-9a-f]{4}) ([ -~]*)\*([0-9a-f]{8})")
_LOOKS_LIKE_REPLY = re.compile(rb"#<[0-9a-f]{4}|\*[0-9a-f]{8}$")


@dataclass(frozen=True)
class Reply:
    sequence: int
    text: str


def request(sequence: int, text: str) -> bytes:
    # No CR: a board at the REPL echoes such a line, but never runs it.
    body = b"%s%04x %s" % (REQUEST_PREFIX, sequence, text.encode("ascii"))
    return b"%s*%08x\n" % (body, zlib.crc32(body))


def split(line: bytes) -> tuple[str | None, Reply | None]:
    """Part a line into the user's own print and a sound reply. Damaged replies are dropped."""
    line = line.rstrip(b"\r\n")
    start = line.rfind(b"#<")
    match = _REPLY.fullmatch(line, start) if start >= 0 else None
    reply = None
    if match and int(match[3], 16) == zlib.crc32(line[start:-9]):
        reply = Reply(int(match[1], 16), match[2].decode())
        line = line[:start]  # a print without a line end
    elif not _LOOKS_LIKE_REPLY.search(line):
        return _text(line), None
    if damaged := _LOOKS_LIKE_REPLY.search(line):
        line = line[: damaged.start()] if damaged[0].startswith(b"#") else b""
    return _text(line) or None, reply


def pack_reals(values: Sequence[float], width: int) -> bytes:
    try:
        return struct.pack(f">{len(values)}{_code(width)}", *values)
    except OverflowError:
        largest = max(values, key=abs)
        raise ValueError(
            f"{largest!r} is beyond the 3.4e38 that this board's floats hold"
        ) from None


def unpack_reals(data: bytes, width: int) -> list[float]:
    """A float32 becomes the shortest decimal that stands for it: 0.1, not 0.10000000149."""
    values = struct.unpack(f">{len(data) // width}{_code(width)}", data)
    return [float32.shortest(value) for value in values] if width == 4 else list(values)


def _code(width: int) -> str:
    return "f" if width == 4 else "d"


def _text(line: bytes) -> str:
    return line.decode("utf-8", "replace")
