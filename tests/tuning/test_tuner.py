"""A board that tunes itself, on MicroPython's unix port."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from midge.runs.checkpoint import Checkpoint
from midge.runs.final_check import FinalCheck
from midge.tuner import Tuner
from midge_host.board.execute import last_literal

BOUNDS = [(0.05, 50, "log"), (0, 2)]
PRELUDE = f"""
from midge.tuner import Tuner
def cost(kp, ki):
    return (kp - 3) ** 2 + (ki - 1) ** 2
def tuner(**settings):
    return Tuner({BOUNDS}, "3some", budget=12, x0=[0.5, 0.1], seed=1, **settings)
"""


def test_a_power_cut_at_every_byte_of_a_checkpoint(micropython, tmp_path):
    """A write may leave a short file, or a full-length one with old or erased bytes at its end."""
    program = """
def read(name):
    with open(name, "rb") as file:
        return file.read()

whole = tuner(checkpoint="c", save_every=0)
trials = []
for _ in range(6):
    old = trials and len(trials) > 1 and (read("c.0"), read("c.1"))
    trials.append(whole.ask())
    whole.tell(cost(*trials[-1]))
new = read("c.1")
resumed_at = []
for cut in range(len(new) + 1):
    for tail in b"", old[1][cut:len(new)], b"\\xff" * (len(new) - cut):
        with open("c.1", "wb") as file:
            file.write(new[:cut] + tail)
        again = tuner(checkpoint="c")
        assert again.evaluations == (5 if new[:cut] + tail == new else 4), cut
        resumed_at.append(again.evaluations)
        assert again._run.ask() == trials[again.evaluations]
print((len(new), resumed_at.count(4)))"""
    size, fell_back = last_literal(micropython(PRELUDE + program, cwd=tmp_path))
    assert size > 500
    assert fell_back >= 3 * size - 3


def test_a_cut_during_the_very_first_checkpoint_starts_afresh(tmp_path):
    name = str(tmp_path / "c")
    Checkpoint(name).save(b"first")
    whole = (tmp_path / "c.0").read_bytes()
    for cut in range(len(whole)):
        (tmp_path / "c.0").write_bytes(whole[:cut])
        assert Checkpoint(name).load() is None
    (tmp_path / "c.1").write_bytes(b"junk")
    with pytest.raises(ValueError, match="damaged"):
        Checkpoint(name).load()


def test_checkpoints_keep_to_their_rate(tmp_path, monkeypatch):
    clock, writes = [0], []
    monkeypatch.setattr("midge.tuner.ticks_ms", lambda: clock[0])
    monkeypatch.setattr(Checkpoint, "save", lambda self, payload: writes.append(clock[0]))
    tuner = Tuner(BOUNDS, "3some", budget=100, checkpoint=str(tmp_path / "c"))
    while not tuner.done:
        tuner.tell(sum(tuner.ask()))
        clock[0] += 400
    assert writes == [0, 10_000, 20_000, 30_000, 39_600]


def test_a_trial_that_resets_the_board_fails_after_three_attempts(tmp_path):
    def boot():
        return Tuner(BOUNDS, budget=9, seed=1, checkpoint=str(tmp_path / "c"))

    first = boot().ask()
    assert [boot().ask() == first for _ in range(3)] == [True, True, False]


def test_a_checkpoint_of_other_settings_is_refused_and_a_raised_budget_is_not(tmp_path):
    name = str(tmp_path / "c")
    Tuner(BOUNDS, budget=3, checkpoint=name).run(lambda *x: sum(x))
    with pytest.raises(ValueError, match="a run with bounds = "):
        Tuner([(0, 1), (0, 2)], budget=3, checkpoint=name)
    assert Tuner(BOUNDS, budget=3, checkpoint=name).done
    extended = Tuner(BOUNDS, budget=5, checkpoint=name)
    assert (extended.done, extended.evaluations) == (False, 3)


def test_safe_runs_on_errors_timeouts_and_ctrl_c(micropython, tmp_path):
    program = """
import time
from midge.rig import keep_alive
log = []
class Dog:
    feeds = 0
    def feed(self):
        self.feeds += 1
def trial(kp, ki):
    log.append("trial")
    n = log.count("trial")
    while n == 1:
        keep_alive()
        time.sleep_ms(5)
    if n == 4:
        raise KeyboardInterrupt
    return 1 / 0 if n == 2 else "text"
dog = Dog()
try:
    tuner(checkpoint="c").run(trial, lambda: log.append("safe"), timeout=0.1, watchdog=dog)
except KeyboardInterrupt:
    print((log, dog.feeds, tuner(checkpoint="c").evaluations))"""
    output = micropython(PRELUDE + program, cwd=tmp_path)
    log, feeds, kept = last_literal(output)
    assert (log, kept) == (["safe"] + ["trial", "safe"] * 4, 3)
    assert feeds > 8
    for reason in "timed out after 0.1 s", "ZeroDivisionError", "returned 'text'":
        assert f"failed: {reason}" in output


def test_a_trial_may_be_a_coroutine(micropython):
    program = """
import asyncio
async def trial(kp, ki):
    await asyncio.sleep(0)
    return cost(kp, ki)
waiting, plain = tuner(), tuner()
waiting.run(trial)
plain.run(cost)
print((waiting.best_x, plain.best_x))"""
    waiting, plain = last_literal(micropython(PRELUDE + program))
    assert waiting == plain != [0.5, 0.1]


samples = st.lists(st.integers(0, 1000), min_size=2, max_size=10, unique=True)


@given(samples, samples)
def test_the_margin_is_welchs(winner, start):
    check = FinalCheck(False)
    for of_start, costs in enumerate((winner, start)):
        for cost in costs:
            check = check.plus(of_start, cost)
    interval = stats.ttest_ind(winner, start, equal_var=False).confidence_interval()
    assert math.isclose(check.margin(), (interval.high - interval.low) / 2, rel_tol=0.01)
