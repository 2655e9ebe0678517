"""Serve an optimizer to a host over a serial line.

from midge.server import serve

serve()  # on the REPL's line, until Ctrl-C
serve(machine.UART(0, 115200))
"""

import sys

from .link.responder import Server as Server
from .link.session import Session as Session

if False:
    from typing import Any

# `midge profile` of the first release looks for it there.
sys.modules["midge.session"] = sys.modules[__name__]


def serve(
    stream: "Any" = None, *, trial: "Any" = None, safe: "Any" = None, watchdog: "Any" = None
) -> None:
    """Answer a host on `stream`, by default the REPL's, until it quits or Ctrl-C arrives.

    With a `trial`, the host can also run that; `safe` and `watchdog` are as in `Tuner.run`.
    """
    if trial or safe or watchdog:
        from .link.trial_server import TrialServer

        TrialServer(stream, trial, safe, watchdog).serve()
        return
    server = Server(stream, Session())
    while not (server.wire.closed or server.session.closed):
        server.poll(-1)
