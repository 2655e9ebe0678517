"""The extras in float32, on the emulated Pico."""

from pathlib import Path

import pytest

import midge
import midge_host
from midge_host.board.execute import last_literal
from on_board import wishful
from on_board.wishful import BOUNDS, SETTINGS, course, outcome


def test_a_run_with_every_extra_over_the_protocol_and_in_a_tuner(pico):
    with midge_host.Board(pico.url, timeout=30) as board:
        remote = board.optimizer(BOUNDS, **SETTINGS)
        *trials, best, cost = course(remote, 5)
        moved = midge.Optimizer.restore(remote.snapshot())
    assert trials[0] == SETTINGS["x0"]
    assert all(x[1] == round(x[1], 1) and x[2] in BOUNDS[2][0] for x in trials)
    assert outcome(best)["violation"] <= 0
    assert cost == pytest.approx(outcome(best)["cost"]) == moved.best_cost
    assert outcome(course(moved)[-2])["violation"] <= 0

    program = f"""{Path(wishful.__file__).read_text("utf-8")}
from midge.tuner import Tuner
for budget in 3, 5:
    SETTINGS["budget"] = budget
    tuner = Tuner(BOUNDS, "3some", checkpoint="c", **SETTINGS)
    tuner.add(*EARLIER)
    tuner.run(lambda *x: outcome(x))
print((tuner.evaluations, outcome(tuner.best_x)["violation"] <= 0))"""
    assert last_literal(pico.run(program)) == (5, True)
