"""`safe()` runs however a trial ends. "board" is MicroPython's unix port here."""

import signal
import time

import pytest

from midge_host.board.connection import Connection, Launch
from midge_host.board.trial import RemoteTrial

both_places = pytest.mark.parametrize("source", ["python", "board"])
HANG_IN_THIRD = "while n == 3: keep_alive(); time.sleep(0.01)"


@both_places
def test_safe_comes_first_and_after_every_trial(bench, undisturbed, source):
    bench.write(source).tune()
    assert bench.log[:17] == ["safe"] + ["trial", "safe"] * 8
    assert set(bench.log[17:]) <= {"safe"}
    assert bench.trials == undisturbed
    lowest = min(bench.rows, key=lambda row: float(row["cost"]))
    assert bench.best["parameters"] == {"kp": float(lowest["kp"]), "taps": int(lowest["taps"])}


@both_places
def test_failed_trials_are_logged_with_their_reasons(bench, source):
    hook = """if n == 2: raise ValueError("=overspeed")
    if n == 3: sys.exit(3)
    while n == 4: keep_alive(); time.sleep(0.01)
    while n == 5: time.sleep(0.01)"""
    bench.write(source, hook=hook, trial="timeout = 0.5").tune(board_traceback=source == "board")
    reasons = [row["failure"] for row in bench.rows]
    assert reasons[1].startswith("ValueError: =overspeed")
    assert reasons[2].startswith("SystemExit")
    assert reasons[3:6] == ["timed out after 0.5 s"] * 2 + [""]
    assert "trial trial" not in " ".join(bench.log)
    assert bench.best["failed"] == 4


def test_a_trial_that_ignores_its_timeout_is_killed(bench):
    hook = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); time.sleep(99 * (n == 1))"
    bench.write(budget=2, hook=hook, trial="timeout = 0.3").tune()
    assert bench.log == ["safe"] + ["trial", "safe"] * 2
    assert [row["failure"] for row in bench.rows] == ["timed out after 0.3 s", ""]


def test_failures_in_a_row_stop_the_run(bench):
    bench.write(hook="assert n == 1, 'jammed'", trial="max_failures = 3")
    assert (
        "3 trials in a row failed. The last: AssertionError: jammed"
        in bench.tune(fails=True).stderr
    )
    assert len(bench.rows) == 4
    assert bench.best["parameters"] == {"kp": 0.5, "taps": 8}


@both_places
def test_a_failing_safe_hook_stops_the_run(bench, source):
    bench.write(
        source, hook="sys.modules['jam'] = n == 2", safe="assert not sys.modules.get('jam')"
    )
    assert "THE RIG MAY STILL BE ON" in bench.tune(fails=True).stderr
    assert len(bench.rows) == bench.log.count("trial") == 2


@both_places
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_stopped_host_leaves_the_rig_safe_and_the_run_continues(bench, undisturbed, source, stop):
    process = bench.write(source, hook=HANG_IN_THIRD).start()
    bench.wait(lambda: bench.log.count("trial") == 3)
    assert "Another midge process" in bench.tune(fails=True).stderr
    process.send_signal(stop)
    assert process.wait(60) == (-stop if stop == signal.SIGKILL else 130)
    bench.wait(lambda: bench.log[-1] == "safe")
    assert bench.trials == undisturbed[:2]
    assert ("its safe hook runs first" in bench.tune().stderr) == (stop == signal.SIGKILL)
    assert bench.trials == undisturbed


@pytest.mark.parametrize("last_words", [b"", b"#>00"])
def test_silence_from_the_host_ends_a_trial(bench, last_words):
    bench.write(hook="while True: keep_alive(); time.sleep(0.01)")
    program = (
        f"import os; os.chdir({str(bench.folder)!r})\nsys.path.insert(0, '')\n"
        "from midge.server import serve; import rig; serve(trial=rig.trial, safe=rig.safe)"
    )
    connection = Connection("sim", print, timeout=10, patience=0, launch=Launch(program, 10))
    try:
        trial = RemoteTrial(connection, {"kp": 1.0, "taps": 1}, 600)
        trial.await_end(4)
        assert bench.log[-1] == "trial"  # while the host answers, it goes on
        connection.link.send(last_words)
        silent_since = time.monotonic()
        bench.wait(lambda: bench.log[-1] == "safe")
        assert time.monotonic() - silent_since > 2
    finally:
        connection.close()


def test_a_trial_that_resets_the_board_is_not_retried_for_ever(bench):
    hook = "if 2 <= n <= 4: os.system('kill -9 $PPID')"
    bench.write("board", budget=3, hook=hook).tune()
    assert [row["failure"][:15] for row in bench.rows] == ["", "the board reset", ""]
    assert bench.log.count("trial") == 5
