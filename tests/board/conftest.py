import contextlib
import socket
import threading

import pytest

from midge_host.board import connection, link
from midge_host.board.sim import SimulatedPort


@pytest.fixture
def tamper(monkeypatch):
    """Send each line to and from "sim" through `outbound` or `inbound`, which return bytes."""

    def install(outbound=bytes, inbound=bytes):
        ports = []

        class TamperedPort(SimulatedPort):
            partial = b""

            def write(self, data):
                super().write(outbound(data))

            def read(self, timeout):
                *lines, self.partial = (self.partial + super().read(timeout)).split(b"\n")
                return b"".join(inbound(line + b"\n") for line in lines)

        def open_port(*launch):
            ports.append(TamperedPort(*launch))
            return ports[-1]

        monkeypatch.setattr(connection, "SimulatedPort", open_port)
        monkeypatch.setattr(link, "SHORTEST_WAIT", 0.002)
        return ports

    return install


@pytest.fixture
def mock_board():
    """Return the URL of a loopback port that answers each line with `answer(line)`."""
    with socket.create_server(("127.0.0.1", 0)) as listener:

        def serve(answer):
            with contextlib.suppress(OSError):
                client, _ = listener.accept()
                with client, client.makefile("rb") as lines:
                    for line in lines:
                        client.sendall(answer(line))

        def start(answer):
            threading.Thread(target=serve, args=(answer,), daemon=True).start()
            return f"socket://127.0.0.1:{listener.getsockname()[1]}"

        yield start
