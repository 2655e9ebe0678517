"""A rig that may be on is always said to be, and nothing that a trial started drives on."""

import json
import signal
import sys
import time

import pytest

from midge.tuner import Tuner

both_places = pytest.mark.parametrize("source", ["python", "board"])
WARNING = "THE RIG MAY STILL BE ON"
HANG_IN_SECOND = "while n == 2: keep_alive(); time.sleep(0.01)"
SLOW_AND_FAILING = """if "log" in os.listdir(".") and open("log").read().count("trial") == 2:
        note("began"); time.sleep({seconds}); note("ended"); raise OSError("relay stuck")"""
DRIVE = "import time\nwhile True: open('log', 'a').write('drive\\n'); time.sleep(0.02)"


def stop_during_a_slow_hook(bench, source, seconds, signals):
    safe = SLOW_AND_FAILING.format(seconds=seconds)
    process = bench.write(source, hook=HANG_IN_SECOND, safe=safe).start()
    bench.wait(lambda: bench.log.count("trial") == 2)
    for number in signals:
        process.send_signal(number)
        time.sleep(0.4)
    assert process.wait(60) == 1
    assert WARNING in bench.said
    assert WARNING in bench.best["unsafe"]
    assert WARNING in bench.report


@both_places
@pytest.mark.parametrize("signals", [[signal.SIGINT] * 2, [signal.SIGTERM, signal.SIGHUP] * 2])
def test_more_signals_do_not_cut_the_hook_short(bench, source, signals):
    stop_during_a_slow_hook(bench, source, 2, signals)
    assert bench.log[4:6] == ["began", "ended"]
    assert "relay stuck" in bench.said


def test_a_third_ctrl_c_forces_an_exit_with_a_warning(bench):
    stop_during_a_slow_hook(bench, "python", 20, [signal.SIGINT] * 3)
    assert "ended" not in bench.log
    assert "press Ctrl-C once more" in bench.said
    assert "the exit was forced" in bench.best["unsafe"]


@pytest.mark.parametrize(
    "start",
    [
        "subprocess.Popen([sys.executable, '-c', DRIVE]).wait()",
        "subprocess.Popen([sys.executable, '-c', DRIVE], start_new_session=True).wait()",
        "subprocess.run(['sh', '-c', 'setsid \"$@\" &', '', sys.executable, '-c', DRIVE]); wait()",
        "t = threading.Thread(target=exec, args=[DRIVE]); t.start(); t.join()",
        "threading.Thread(target=exec, args=[DRIVE]).start(); time.sleep(0.2); 1 / 0",
    ],
    ids=["process", "session", "daemon", "thread", "raises"],
)
def test_what_a_failed_trial_started_ends_before_the_hook(bench, start):
    hook = f"""import subprocess, threading
    DRIVE, wait = {DRIVE!r}, lambda: time.sleep(60)
    if n == 2: {start}
    time.sleep(0.1)"""
    bench.write(budget=4, hook=hook, trial="timeout = 1").tune()
    assert "drive" in bench.log
    assert bench.log[-5:] == ["safe", "trial", "safe", "trial", "safe"]
    assert bench.best["failed"] == 1


def test_a_thread_that_a_timed_out_trial_left_on_a_board_is_ended(bench):
    hook = f"""import _thread
    if n == 2: _thread.start_new_thread(exec, ({DRIVE!r}, {{}}))
    {HANG_IN_SECOND}
    time.sleep(0.1)"""
    bench.write("board", budget=4, hook=hook, trial="timeout = 1").tune()
    after = bench.log[len(bench.log) - bench.log[::-1].index("drive") :]
    assert " ".join(after).count("safe trial") == 2


def test_a_hook_keeps_what_a_timed_out_trial_opened(bench):
    hook = f"sys.modules['opened'] = True\n    {HANG_IN_SECOND}"
    safe = "note(str('opened' in sys.modules))"
    bench.write(budget=2, hook=hook, safe=safe, trial="timeout = 0.3").tune()
    assert bench.log[-2:] == ["True", "safe"]


@both_places
def test_a_hook_that_fails_after_the_last_trial_is_on_record_and_runs_next_time(bench, source):
    hook = "if n == 2: open('jam', 'w').close()"
    bench.write(source, budget=2, hook=hook, safe="assert 'jam' not in os.listdir('.'), 'stuck'")
    for _ in range(2):
        assert WARNING in bench.tune(fails=True).stderr
        assert "stuck (rig.py, line 19)" in bench.best["unsafe"]
        assert WARNING in bench.report
    (bench.folder / "jam").unlink()
    bench.tune()
    assert bench.log[:5] == ["safe", "trial", "safe", "trial", "safe"]
    assert (bench.best["unsafe"], bench.best["trials"]) == (None, 2)
    assert WARNING not in bench.report


def test_a_released_run_that_ended_unsafe_runs_its_hook(bench, as_released):
    bench.write(budget=1, hook="sys.modules['jam'] = 1", safe="assert 'jam' not in sys.modules")
    bench.tune(fails=True, **as_released)
    assert "its safe hook runs first" in bench.tune().stderr
    assert bench.log == ["safe", "trial", "safe"]


def test_a_command_with_no_hook_gets_a_warning(bench):
    command = json.dumps([sys.executable, "-c", "print(1)"])
    assert "has no safe command" in bench.write(f"command = {command}", budget=1).tune().stderr


def test_a_tuner_keeps_the_cost_and_warns_until_its_hook_succeeds(tmp_path, capsys):
    def boot():
        return Tuner([(0, 1)], budget=1, checkpoint=str(tmp_path / "c"))

    calls = []
    with pytest.raises(IndexError):
        boot().run(lambda x: 1.5, [None].pop)
    assert WARNING in capsys.readouterr().out
    tuner = boot()
    assert WARNING in capsys.readouterr().out
    tuner.run(lambda x: calls.append("trial"), lambda: calls.append("safe"))
    assert (calls, boot().best_cost, capsys.readouterr().out) == (["safe"], 1.5, "")


def test_a_tuner_warns_when_its_hook_is_interrupted_for_good(capsys):
    def safe():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Tuner([(0, 1)], budget=1).run(abs, safe)
    assert WARNING in capsys.readouterr().out
