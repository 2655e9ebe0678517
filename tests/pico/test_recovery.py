"""Power cuts and resets on the emulated Pico."""

import contextlib
import csv
import socket
import subprocess
import sys
import time

from midge_host.board.execute import last_literal

SELF_TUNING = """
from midge.tuner import Tuner
def trial(a, b):
    print("running", tuner.evaluations + 1)
    return (a - 1) ** 2 + b
tuner = Tuner([(0, 5), (0, 1)], "3some", budget=8, seed=1, checkpoint={name!r}, save_every=0)
began_at = tuner.evaluations
tuner.run(trial)
print((began_at, tuner.best_x, tuner.best_cost))
"""
RIG = """
import machine, time
from midge.rig import keep_alive
def trial(a):
    for _ in range(10):
        keep_alive()
        time.sleep_ms(20)
    while {hangs}:
        pass
    return (a - 1) ** 2
def safe():
    print("made safe")
"""
SETTINGS = """
budget = {budget}
seed = 1
algorithm = "3some"
[parameters]
a = {{ low = 0, high = 5, start = 4 }}
[trial]
board = "rig.py:trial"
{more}
"""


def rows(folder):
    with contextlib.suppress(FileNotFoundError):
        return list(csv.DictReader((folder / "trials.csv").read_text().splitlines()))
    return []


def test_a_board_that_tunes_itself_recovers_from_a_power_cut(pico):
    _, *undisturbed = last_literal(pico.run(SELF_TUNING.format(name="whole")))
    program = SELF_TUNING.format(name="cut")
    with socket.create_connection(("127.0.0.1", pico.port), timeout=60) as line:
        line.sendall(b"\x03\x01" + program.encode() + b"\x04")  # the raw REPL
        with line.makefile("rb") as lines:
            next(text for text in lines if b"running 4" in text)
        pico.power_off()
    pico.power_on()
    began_at, *recovered = last_literal(pico.run(program))
    assert 3 <= began_at < 8
    assert recovered == undisturbed


def test_a_host_waits_for_a_board_that_lost_power(pico, midge_command, tmp_path):
    (tmp_path / "rig.py").write_text(RIG.format(hangs=False))
    (tmp_path / "t.toml").write_text(SETTINGS.format(budget=6, more=""))
    tune = ["tune", "t.toml", "--port", pico.url, "--out"]
    midge_command(*tune, "whole", cwd=tmp_path)
    command = [sys.executable, "-m", "midge_host", *tune, "cut"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        while len(rows(tmp_path / "cut")) < 2 and process.poll() is None:
            time.sleep(0.02)
        pico.power_off()
        pico.power_on()
        assert "Lost the board" in process.communicate()[1]
    assert process.returncode == 0
    cut, whole = ([(r["a"], r["cost"]) for r in rows(tmp_path / run)] for run in ("cut", "whole"))
    assert cut == whole


def test_a_timer_that_a_timed_out_trial_left_is_ended(pico, midge_command, tmp_path):
    rig = """
import machine, time
from midge.rig import keep_alive
def trial(a):
    if a == 4:
        machine.Timer(period=20, callback=lambda _: print("driving"))
    print("trial")
    for _ in range(1000 if a == 4 else 10):
        keep_alive()
        time.sleep_ms(20)
    return 1 / (a == 4)
"""
    (tmp_path / "rig.py").write_text(rig)
    (tmp_path / "t.toml").write_text(SETTINGS.format(budget=3, more="timeout = 1"))
    said = midge_command("tune", "t.toml", "--port", pico.url, cwd=tmp_path, fails=True).stderr
    before, _, last = said.rpartition("\ntrial\n")
    assert ("driving" in before, "driving" in last) == (True, False)
    assert rows(tmp_path / "t-run")[2]["failure"].endswith("by zero (rig.py, line 11)")


def test_a_watchdog_that_is_too_long_is_named(pico, midge_command, tmp_path):
    (tmp_path / "rig.py").write_text(RIG.format(hangs=False))
    (tmp_path / "t.toml").write_text(SETTINGS.format(budget=2, more="watchdog = 10"))
    said = midge_command("tune", "t.toml", "--port", pico.url, cwd=tmp_path, fails=True).stderr
    assert "no watchdog of 10 s (timeout exceeds 8388).\nChoose a shorter one" in said


def test_a_watchdog_ends_a_trial_that_hangs(pico, midge_command, tmp_path):
    (tmp_path / "rig.py").write_text(RIG.format(hangs="a == 4"))
    (tmp_path / "t.toml").write_text(SETTINGS.format(budget=2, more="watchdog = 1"))
    said = midge_command("tune", "t.toml", "--port", pico.url, cwd=tmp_path).stderr
    assert said.count("Lost the board") == 3
    failures = [row["failure"] for row in rows(tmp_path / "t-run")]
    assert failures == ["the board reset or was lost in each of 3 attempts", ""]
