"""A tuning run's figures."""

import itertools
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ..tuning.events import Answer, Trial
from ..tuning.history import History
from ..tuning.rigs import Series
from .page import literal

MOST_PANELS = 24
_WIDTH = 11.0  # inches
_COLUMNS = 3
_MOST_MARKERS = 2000  # beyond this, they are drawn as one picture to keep the page small
_FARTHEST = 1e100  # Matplotlib's scales overflow on the costs that some use as a penalty
_BLUE, _GREEN, _ORANGE, _RED, _GREY = "#0b62c4", "#1a7f37", "#d97706", "#cf222e", "#8c959f"
_MARKERS = {
    "search": ("trial", "o", _BLUE),
    "check winner": ("winner, measured again", "D", _GREEN),
    "check start": ("start, measured again", "s", _ORANGE),
    "recheck winner": ("winner, measured again", "D", _GREEN),
    "recheck start": ("start, measured again", "s", _ORANGE),
}


def costs_figure(history: History) -> Figure:
    figure = _figure(3.8)
    axes = figure.subplots()
    _draw_trials(axes, history.trials, lambda trial: trial.number)
    if history.comparable_from > 1:
        axes.axvline(history.comparable_from - 0.5, color=_RED, label="the rig's costs moved")
    searched = [t for t in history.comparable if t.cost is not None and t.purpose[:5] != "check"]
    lowest = list(itertools.accumulate(map(_height, searched), min))
    numbers = [trial.number for trial in searched]
    axes.step(numbers, lowest, where="post", color=_GREY, label="lowest so far", zorder=1)
    axes.set(xlabel="Trial", ylabel="Cost")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _add_legend(figure, axes)
    return figure


def parameters_figure(history: History, best: Answer) -> Figure:
    parameters = list(history.parameters.items())[:MOST_PANELS]
    columns = min(_COLUMNS, len(parameters))
    rows = math.ceil(len(parameters) / columns)
    figure = _figure(0.4 + 3.0 * rows)
    for place, (name, parameter) in enumerate(parameters):
        axes = figure.add_subplot(rows, columns, place + 1)
        if parameter.scale == "log" and parameter.low > 1 / _FARTHEST:
            _use_log_scale(axes, "x", parameter.high / parameter.low)
        elif parameter.scale == "int":
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        _draw_trials(axes, history.comparable, partial(_value, name))
        for bound in (parameter.low, parameter.high):
            axes.axvline(_clip(bound), color=_GREY, linestyle=":", label="bound")
        axes.axvline(_clip(best.values[name]), color=_GREEN, label="answer", zorder=1)
        axes.set(xlabel=literal(name), ylabel="" if place % columns else "Cost")
    _add_legend(figure, figure.axes[0])
    return figure


def responses_figure(responses: Mapping[str, Series]) -> Figure:
    """A panel for each signal, with a line for each of the named trials that has it."""
    signals = dict.fromkeys(name for series in responses.values() for name, _ in series[1:])
    figure = _figure(1.2 + 2.2 * len(signals))
    panels = figure.subplots(len(signals), sharex=True, squeeze=False)[:, 0]
    for axes, signal in zip(panels, signals, strict=True):
        for label, ((_, times), *columns) in responses.items():
            if samples := dict(columns).get(signal):
                color = _ORANGE if label.startswith("first") else _GREEN
                axes.plot(
                    [*map(_clip, times)],
                    [_clip(sample) for sample in samples],
                    color=color,
                    label=label,
                )
        axes.set_ylabel(literal(signal))
        axes.grid(alpha=0.25)
    (axis, _), *_ = next(iter(responses.values()))
    panels[-1].set_xlabel(literal(axis))
    _add_legend(figure, panels[0])
    return figure


def _draw_trials(axes: Axes, shown: list[Trial], position: Callable[[Trial], float]) -> None:
    passed = [trial for trial in shown if trial.cost is not None]
    heights = [_height(trial) for trial in passed]
    if min(heights) > 1 / _FARTHEST and (ratio := max(heights) / min(heights)) > 10:
        _use_log_scale(axes, "y", ratio)
    crowded = len(shown) > _MOST_MARKERS
    style: dict[str, Any] = {"markersize": 4.5, "alpha": 0.75, "rasterized": crowded}
    for purpose, (label, marker, color) in _MARKERS.items():
        if trials := [trial for trial in passed if trial.purpose == purpose]:
            points = [position(trial) for trial in trials], [_height(trial) for trial in trials]
            axes.plot(*points, marker, color=color, label=label, **style)
    if failed := [position(trial) for trial in shown if trial.cost is None]:
        top: dict[str, Any] = style | {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(failed, [1] * len(failed), "x", color=_RED, label="failed", **top)
    axes.grid(alpha=0.25)


def _use_log_scale(axes: Axes, side: str, ratio: float) -> None:
    """With plain numbers, and labels between the decades where those alone would be too few."""
    axes.set(**{f"{side}scale": "log"})
    axis = getattr(axes, f"{side}axis")
    between = FuncFormatter(lambda x, _: f"{x:g}" if ratio < 4 or f"{x:e}"[0] in "25" else "")
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(between if ratio < 100 else NullFormatter())


def _value(name: str, trial: Trial) -> float:
    return _clip(trial.values[name])


def _height(trial: Trial) -> float:
    return _clip(trial.cost or 0.0)


def _clip(value: float) -> float:
    return min(max(value, -_FARTHEST), _FARTHEST) if math.isfinite(value) else math.nan


def _figure(height: float) -> Figure:
    return Figure(figsize=(_WIDTH, height), layout="constrained")


def _add_legend(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    unique = dict(zip(labels, handles, strict=True))
    figure.legend(unique.values(), unique, loc="outside upper center", ncols=6, frameon=False)
