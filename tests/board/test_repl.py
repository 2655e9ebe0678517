"""The link to a real REPL on a pty, whose bytes arrive in batches, as they do over USB."""

import contextlib
import os
import select
import subprocess
import threading
import time
import tty

import pytest

from midge_host import Board, BoardError
from midge_host.board.connection import Connection, Launch
from midge_host.board.sim import micropython_command


@pytest.fixture(params=["oldest", "newest"])
def repl(request, oldest_micropython, bytecode, tmp_path):
    """The name of a port. From 1.28 the REPL behind it takes LF for Enter."""
    command = oldest_micropython if request.param == "oldest" else micropython_command()
    (board_side, board), (host_side, host) = os.openpty(), os.openpty()
    for terminal in (board, host):
        tty.setraw(terminal)
    done = threading.Event()

    def carry():
        while not done.wait(0.03):
            for end in select.select([board_side, host_side], [], [], 0)[0]:
                os.write(board_side + host_side - end, os.read(end, 4096))

    streams = dict.fromkeys(("stdin", "stdout", "stderr"), board)
    environment = {**os.environ, "MICROPYPATH": f"{tmp_path}:{bytecode}", "HOME": str(tmp_path)}
    with subprocess.Popen(command, env=environment, **streams) as process:
        (carrier := threading.Thread(target=carry)).start()
        yield os.ttyname(host)
        done.set()
        carrier.join()
        process.kill()
    for end in (board_side, board, host_side, host):
        with contextlib.suppress(OSError):
            os.close(end)


def test_the_server_is_started_from_the_repl_and_gives_it_back(repl):
    printed = []
    for _ in range(2):
        with Board(repl, on_print=printed.append) as board:
            assert board.optimizer([(0, 1)], "3some", x0=[0.25]).ask() == [0.25]
    assert printed == []


def test_a_rig_that_cannot_start_is_explained_without_waiting_for_the_timeout(repl, tmp_path):
    (tmp_path / "broken.py").write_text("1 / 0")
    (tmp_path / "rig.py").write_text("trial = print")
    for arguments, cause in (
        (("broken", "trial", "", 0), "broken.py, line 1: ZeroDivisionError"),
        (("absent", "trial", "", 0), "no module absent"),
        (("rig", "other", "", 0), "no function other"),
        (("rig", "trial", "", 10_000), "no watchdog of 10 s"),
    ):
        launch = Launch(f"from midge.rig_server import launch; launch{arguments}", 100, True)
        started = time.monotonic()
        with pytest.raises(BoardError, match=cause) as error:
            Connection(repl, print, timeout=5, patience=0, launch=launch)
        assert "flash" not in str(error.value)
        assert time.monotonic() < started + launch.seconds
