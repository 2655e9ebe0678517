"""Heap and time of the Autotuner on the emulated Pico, in a program shaped like a user's."""

from typing import Any

from midge_host.board.execute import last_literal
from midge_host.board.flash import flash
from pico import Pico

# A hot end, as in plants.py. The heap is what stays after a collection, less the program's own.
_PROGRAM = """
import gc, time

def main(periods):
    sensor = block = cartridge = 22.0
    word, span = 1, 360 / periods
    steps = [0] * 100  # how many took each tenth of a millisecond
    held = computing = count = 0
    gc.collect()
    before = gc.mem_alloc()
    from midge.autotune import Autotuner

    tuner = Autotuner(200, (0, 1), span, 360, (0, 260), seed=1)
    peak = [0]
    def note_peak():
        gc.collect()
        peak[0] = max(peak[0], gc.mem_alloc() - before)
    if WATCH:
        tuner._planner.breathe = note_peak
    while not tuner.done:
        count += 1
        if count % 32 == 0:
            gc.collect()
            held = max(held, gc.mem_alloc() - before)
        word = (word * 75 + 74) % 65537
        reading = sensor + (word - 32768) / 131072
        started = time.ticks_us()
        duty = tuner.step(reading)
        took = time.ticks_diff(time.ticks_us(), started)
        if took > 100000:
            computing += took
        elif duty:
            steps[min(took // 100, 99)] += 1
        flow = 0.9 * (cartridge - block)
        sensor += span * (block - sensor) / 3
        block += span * (flow - 0.09 * (block - 22)) / 14
        cartridge += span * (40 * duty - flow) / 3
    times = [(i + 1) / 10 for i in range(100) for _ in range(min(steps[i], 1))]
    median = next(t for t in times if 2 * sum(steps[: round(10 * t)]) >= sum(steps))
    print(dict(verdict=tuner.verdict, trials=tuner._planner.trials, held=held, peak=peak[0],
               computing_s=computing / 1e6, median_step_ms=median, longest_step_ms=times[-1]))
"""


def measure(board: Pico, periods: int, *, watch_peak: bool) -> dict[str, Any]:
    """Watching the peak takes a collection at every turn, which adds to the time."""
    figures: dict[str, Any] = last_literal(
        board.run(f"WATCH = {watch_peak}\n{_PROGRAM}\nmain({periods})", timeout=3600)
    )
    return figures


def main() -> None:
    with Pico() as board:
        flash(board.url)
        for periods, watch_peak in ((240, False), (240, True), (10_000, True)):
            print(periods, "periods:", measure(board, periods, watch_peak=watch_peak), flush=True)
