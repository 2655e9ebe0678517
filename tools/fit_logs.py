"""`midge fit` on logs of the simulated plants, and its time and memory. See docs/fit.md.

python tools/fit_logs.py stability [--held-out] [--seeds 3] [--first-seed 0]
python tools/fit_logs.py size
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import psutil

from loops.plants import DEVELOPMENT, HELD_OUT, Plant
from loops.rig import SimulatedRig, respond, rest
from midge.pid import PID
from midge_host import MidgeError, fit_response

Policy = Callable[[int, float], float]  # the output, from the period's number and the reading
KINDS = ("step", "late step", "pulse", "stairs", "random", "relay", "closed loop", "spikes")


def periods_of(plant: Plant) -> int:
    return round(plant.duration / plant.period)


@cache
def push_of(plant: Plant) -> tuple[float, float]:
    """The output that takes the plant to its setpoint in a duration, and the way that it acts."""
    low, high = rest(plant), plant.output[1]
    way = 1.0 if plant.setpoint > plant.start[0] else -1.0
    for _ in range(12):
        middle, rig = 0.5 * (low + high), SimulatedRig(plant, 0)
        for _ in range(periods_of(plant)):
            rig.write(middle)
        low, high = (middle, high) if way * (plant.setpoint - rig.level) > 0.0 else (low, middle)
    return high, way


def policy_for(plant: Plant, kind: str, chance: random.Random) -> Policy:
    """What a user might do who knows roughly what the rig needs."""
    count, (push, way), (low, high) = periods_of(plant), push_of(plant), plant.output
    size, wait = min(push * chance.uniform(0.85, 1.3), high), chance.randint(3, count // 8)
    back = -0.5 * size if low < 0.0 else 0.5 * size
    hold = chance.randint(count // 30, count // 10)
    bits = [chance.random() < 0.5 for _ in range(2 * count)]
    kp = chance.uniform(0.7, 1.5) * push / (plant.setpoint - plant.start[0])
    pid = PID(kp, kp * 4.0 / plant.duration, 0.0, plant.period, plant.output)
    stairs = (0.6 * size, size, min(1.2 * size, high), 0.8 * size, 0.8 * size)
    lower = plant.start[0] + 0.7 * (plant.setpoint - plant.start[0])
    policies: dict[str, Policy] = {
        "step": lambda k, _: size * (k >= wait),
        "late step": lambda k, _: size,
        "pulse": lambda k, _: size * (wait <= k < count),
        "stairs": lambda k, _: stairs[2 * k // count] * (k >= wait),
        "random": lambda k, _: (
            size if k < count else min(1.4 * size, high) if bits[k // hold] else back
        ),
        "relay": lambda k, y: min(1.6 * size, high) if way * (plant.setpoint - y) > 0.0 else back,
        "closed loop": lambda k, y: pid.update(plant.setpoint if k < count else lower, y),
    }
    return policies["pulse" if kind == "spikes" else kind]


def make_log(plant: Plant, kind: str, seed: int) -> np.ndarray:
    """Rows of a time, an output and a reading."""
    chance = random.Random(f"{plant.name} {kind} {seed}")
    policy, rig, count = (
        policy_for(plant, kind, chance),
        SimulatedRig(plant, seed),
        periods_of(plant),
    )
    rows = []
    for k in range(count if "step" in kind else 2 * count):
        reading = rig.read()
        output = policy(k, reading)
        rig.write(output)
        if kind == "spikes" and chance.random() < 0.01:
            reading += chance.uniform(-2.0, 2.0) * (plant.setpoint - plant.start[0])
        rows.append((k * plant.period, output, reading))
    return np.array(rows[count * (kind == "random") :])  # that log begins away from rest


def is_stable(plant: Plant, gains: tuple[float, ...]) -> bool:
    """Without noise, the level must come within 2% of the step and stay, with a calm output."""
    quiet = replace(plant, noise=0.0, resolution=0.0)
    rig, levels, outputs = SimulatedRig(quiet, 0), [], []
    kp, ki, kd = gains
    pid = PID(kp, ki, kd, plant.period, plant.output)
    for _ in range(8 * periods_of(plant)):
        outputs.append(pid.update(plant.setpoint, rig.read()))
        rig.write(outputs[-1])
        levels.append(rig.level)
    errors = np.abs(np.array(levels[-2 * periods_of(plant) :]) - plant.setpoint)
    calm = np.ptp(outputs[-2 * periods_of(plant) :]) < 0.25 * np.ptp(plant.output)
    return bool(calm and errors.max() < 0.02 * abs(plant.setpoint - plant.start[0]))


def stability(plants: tuple[Plant, ...], seeds: range) -> None:
    counts: Counter[str] = Counter()
    fits, costs = [], []
    for plant in plants:
        for kind, seed in ((kind, seed) for kind in KINDS for seed in seeds):
            case = f"{plant.name}, {kind}, seed {seed}"
            try:
                fit = fit_response(
                    *make_log(plant, kind, seed).T,
                    setpoint=plant.setpoint,
                    output_range=plant.output,
                )
            except MidgeError as error:
                counts["refused"] += 1
                print(f"{case}: refused. {str(error)[:70]}")
                continue
            stable = is_stable(plant, fit.gains)
            counts["stable" if stable else "not stable"] += 1
            fits.append(fit.fit_percent)
            costs.append(respond(plant, SimulatedRig(plant, seed), fit.gains).cost)
            if not stable:
                print(f"{case}: NOT STABLE at {fit.gains}, with {len(fit.warnings)} warnings")
    print(dict(counts), f"{100 * counts['stable'] / len(fits):.1f}% of the answers are stable")
    print(f"Median fit {np.median(fits):.1f}%, median cost on the plant {np.median(costs):.3f}")


def size() -> None:
    """The whole command with its report, on random steps of the simulated hot end."""
    plant = DEVELOPMENT[0]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        for rows in (1000, 10_000, 1_000_000):  # the first warms numba's cache
            rig, chance, output = SimulatedRig(plant, 1), random.Random(1), 0.0
            with path.open("w") as file:
                file.write("time_s,duty,temperature\n")
                for k in range(rows):
                    output = chance.uniform(0.1, 0.5) if k % 100 == 20 else output
                    file.write(f"{k * plant.period},{output:.3f},{rig.read():.2f}\n")
                    rig.write(round(output, 3))
            began, worked, peak = time.perf_counter(), sum(os.times()[2:4]), 0
            command = [sys.executable, "-m", "midge_host", "fit", str(path)]
            with psutil.Popen(command, stdout=subprocess.DEVNULL, cwd=folder) as child:
                while child.poll() is None:
                    peak = max(peak, child.memory_info().rss)
                    time.sleep(0.01)
            if child.returncode:
                sys.exit(f"midge fit failed on {rows} rows")
            took, worked = time.perf_counter() - began, sum(os.times()[2:4]) - worked
            print(f"{rows:>9,} rows: {took:.1f} s, {worked:.1f} s of CPU, {peak / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=("stability", "size"))
    parser.add_argument("--held-out", action="store_true")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()
    if given.measure == "size":
        size()
    else:
        seeds = range(given.first_seed, given.first_seed + given.seeds)
        stability(HELD_OUT if given.held_out else DEVELOPMENT, seeds)


if __name__ == "__main__":
    main()
