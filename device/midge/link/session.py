"""What each request of the serial protocol does. See docs/protocol.md."""

import gc
import struct
import sys
from binascii import hexlify, unhexlify

from .. import Optimizer, __version__
from ..core.floats import REAL
from .words import real, reals

if False:
    from typing import Any

_PROTOCOL = 1  # the oldest that it speaks. The newest ends the greeting.
_PIECE = 128  # bytes of data in one reply


class Session:
    """One optimizer, and the data on its way in and out."""

    def __init__(self) -> None:
        from ..setup.seeding import entropy
        from ..setup.unloading import unload

        self.identity = entropy() & 0xFFFFFFFF
        unload()
        self.closed = False
        self.optimizer: Any = None
        self._data: Any = b""

    def handle(self, verb: str, words: "list[str]") -> str:
        """Return the reply: "ok" and its fields, or "error", a kind and a message."""
        if verb == "hello":
            about = sys.implementation
            fields = (_PROTOCOL, struct.calcsize(REAL), self.identity, __version__, sys.platform)
            return "ok %d %d %08x %s %s " % fields + about.name + " %d.%d.%d 2" % about.version[:3]
        if verb == "quit":
            self.closed = True
            return "ok"
        if verb == "put":
            if words[0] == "0":
                self._data = bytearray()
            if int(words[0]) != len(self._data):
                return "error lost the data before this piece is gone"
            self._data += unhexlify(words[1])
            return "ok"
        if verb in ("new", "restore"):
            return self._start(verb, words)
        if verb not in ("ask", "tell", "add", "best", "save", "get"):
            return "error request unknown verb"
        opt = self.optimizer
        if verb == "get":
            if int(words[0]) >= len(self._data):
                return "error lost the data is gone"
        elif opt is None:
            return "error lost there is no optimizer"
        if verb == "tell":
            if int(words[0]) != opt.evaluations + 1:
                return "error lost trial %s is not the pending one" % words[0]
            opt.tell(*map(real, words[1:]))
            return self._status()
        if verb == "add":
            from .adding import add

            return add(opt, self._data, words) or self._status()
        if verb == "save":
            self._data = opt.snapshot()
        elif verb != "get":
            x = opt.ask() if verb == "ask" else opt.best_x
            self._data = reals(opt._extras.encode(x) if x and opt._extras else x or ())
        start = int(words[0]) if verb == "get" else 0
        return "ok %d %s" % (len(self._data), hexlify(self._data[start : start + _PIECE]).decode())

    def _start(self, verb: str, words: "list[str]") -> str:
        data = self._data
        self._data = b""
        self.optimizer = None
        gc.collect()  # so that the new one fits where the old one was
        if not data:
            return "error lost no data was put"
        if verb == "new":
            from .arguments import read_arguments

            self.optimizer = Optimizer(**read_arguments(data))
        else:
            self.optimizer = Optimizer.restore(data, budget=int(words[0]) if words else None)
        return self._status()

    def _status(self) -> str:
        opt = self.optimizer
        best = hexlify(reals([opt.best_cost])).decode()
        status = "ok %d %d %s %s" % (opt.evaluations, opt.done, best, opt.algorithm)
        return status + " " + opt.stopped if opt.stopped else status
