"""The checks themselves. This text is sent to the board; the host never imports it.

Each returns whether it passed, and a remark. None touches a pin.
"""

import gc
import os
import time

if False:
    from typing import Any


def cost(x: "Any") -> float:
    return (x[0] - 1.0) ** 2 + abs(x[1] - 2.0) + 1e-6 * x[2]


def algorithm(name: str, trials: int) -> "tuple[bool, str]":
    """It keeps to its bounds, makes progress, and goes on from a snapshot with the same trials."""
    from midge import Optimizer

    bounds: list[Any] = [(-5.0, 5.0), (0.125, 16.0, "log"), (0, 1999999, "int")]
    opt = Optimizer(bounds, name, budget=trials, x0=[4.0, 9.0, 1500001], seed=1)
    start, twin = opt.ask(), None
    while not opt.done:
        if opt.evaluations == trials - 3:
            twin = Optimizer.restore(opt.snapshot())
        x = opt.ask()
        if not all(bound[0] <= value <= bound[1] for value, bound in zip(x, bounds)):
            return False, "the trial %r is out of bounds" % x
        if twin and twin.ask() != x:
            return False, "a restored snapshot gives other trials"
        for each in (opt, twin) if twin else (opt,):
            each.tell(cost(x))
    return start[2] == 1500001 and opt.best_cost < cost(start), "cost %.3g to %.2g" % (
        cost(start),
        opt.best_cost,
    )


def checkpoint() -> "tuple[bool, str]":
    from midge.tuner import Tuner

    name = "midge_check_%d" % time.ticks_us()
    try:
        counts = []
        for _ in range(2):
            tuner = Tuner([(0, 1)], "3some", budget=3, seed=1, checkpoint=name, save_every=0)
            counts.append(tuner.evaluations)
            tuner.run(abs)
    finally:
        for file in os.listdir():
            if file.startswith(name):
                os.remove(file)
    return counts == [0, 3], "%d trials of 3 are found again" % counts[1]


def autotuner() -> "tuple[bool, str]":
    gc.collect()
    before = gc.mem_alloc()
    from midge.autotune import Autotuner

    tuner = Autotuner(100, (0, 12), 0.02, 1.2, (-20, 160), seed=1)
    speed = torque = 0.0
    started = time.ticks_ms()
    while not tuner.done:
        torque += 0.4 * (tuner.step(speed) - torque)
        speed += 0.08 * (20.0 * torque - speed)
    seconds = time.ticks_diff(time.ticks_ms(), started) / 1000
    gc.collect()
    if tuner.verdict != "confirmed" or not tuner.model:
        return False, tuner.reason
    remark = "a simulated motor in %.1f s; %d bytes stay" % (seconds, gc.mem_alloc() - before)
    return 17.0 < tuner.model["gain"] < 23.0, remark
