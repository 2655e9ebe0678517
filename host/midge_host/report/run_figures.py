"""A tuning run's figures."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ..tuning.events import Answer, Result
from ..tuning.history import History
from ..tuning.parameter import Parameter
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
    "earlier": ("earlier trial", ".", _GREY),
}
_MOST_TICKS = 12


def costs_figure(history: History) -> Figure:
    figure = _figure(3.8)
    axes = figure.subplots()
    _draw_trials(axes, history, history.trials, lambda trial: trial.number)
    if history.comparable_from > 1:
        axes.axvline(history.comparable_from - 0.5, color=_RED, label="the rig's costs moved")
    searched = [
        t for t in history.comparable if history.is_feasible(t) and t.purpose[:5] != "check"
    ]
    better, label = (max, "highest") if history.definition.maximize else (min, "lowest")
    lowest = list(itertools.accumulate(map(_height, searched), better))
    numbers = [trial.number for trial in searched]
    axes.step(numbers, lowest, where="post", color=_GREY, label=f"{label} so far", zorder=1)
    axes.set(xlabel="Trial", ylabel="Cost")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _add_legend(figure, axes)
    return figure


def parameters_figure(history: History, best: Answer | None) -> Figure:
    parameters = list(history.parameters.items())[:MOST_PANELS]
    columns = min(_COLUMNS, len(parameters))
    rows = math.ceil(len(parameters) / columns)
    figure = _figure(0.4 + 3.0 * rows)
    for place, (name, parameter) in enumerate(parameters):
        axes = figure.add_subplot(rows, columns, place + 1)
        _scale_axis(axes, parameter)
        position = partial(_value, name, parameter)
        _draw_trials(axes, history, [*history.inherited, *history.comparable], position)
        for bound in (parameter.low, parameter.high):
            axes.axvline(_clip(bound), color=_GREY, linestyle=":", label="bound")
        if best:
            axes.axvline(position(best), color=_GREEN, label="answer", zorder=1)
        axes.set(xlabel=literal(name), ylabel="" if place % columns else "Cost")
    _add_legend(figure, figure.axes[0])
    return figure


def measures_figure(history: History, best: Answer | None) -> Figure:
    """For each measure a row: its course, and its trade-off against the cost."""
    names = list(history.measure_names)
    figure = _figure(0.6 + 2.8 * len(names))
    for name, (course, trade) in zip(
        names, figure.subplots(len(names), 2, squeeze=False), strict=True
    ):
        own = [t for t in history.comparable if name in t.measures and t.cost is not None]
        shown = [*(r for r in history.inherited if name in r.measures and r.cost is not None), *own]
        measure = partial(_measure, name)
        _draw_trials(course, history, own, lambda trial: trial.number, measure)
        _draw_trials(trade, history, shown, measure)
        if chosen := [r for r in shown if best and r.values == best.values]:
            ring: dict[str, Any] = {"markersize": 11, "fillstyle": "none", "color": _GREEN}
            trade.plot(
                [*map(measure, chosen)], [*map(_height, chosen)], "o", label="answer", **ring
            )
        limits = history.require.get(name)
        for limit in (limits.min, limits.max) if limits else ():
            if limit is not None:
                course.axhline(_clip(limit), color=_RED, linestyle="--")
                trade.axvline(_clip(limit), color=_RED, linestyle="--", label="limit")
        course.set(xlabel="Trial", ylabel=literal(name))
        course.xaxis.set_major_locator(MaxNLocator(integer=True))
        trade.set(xlabel=literal(name), ylabel="Cost")
    _add_legend(figure, figure.axes[1])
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


def _draw_trials(
    axes: Axes,
    history: History,
    shown: Sequence[Result],
    position: Callable[[Any], float],
    height: Callable[[Result], float] | None = None,
) -> None:
    """The height is the cost, unless one is given. Infeasible trials are hollow."""
    passed = [trial for trial in shown if trial.cost is not None]
    costs = [] if height else [_height(trial) for trial in passed]
    if costs and min(costs) > 1 / _FARTHEST and (ratio := max(costs) / min(costs)) > 10:
        _use_log_scale(axes, "y", ratio)
    crowded = len(shown) > _MOST_MARKERS
    style: dict[str, Any] = {"markersize": 4.5, "alpha": 0.75, "rasterized": crowded}
    groups: dict[tuple[str, bool], list[Result]] = {}
    for trial in passed:
        purpose = getattr(trial, "purpose", "earlier")
        groups.setdefault((purpose, history.is_feasible(trial)), []).append(trial)
    for (purpose, feasible), trials in groups.items():
        label, marker, color = _MARKERS[purpose]
        look: dict[str, Any] = {"label": label}
        if not feasible:
            look = {"label": "infeasible" if purpose == "search" else label, "fillstyle": "none"}
        points = [*map(position, trials)], [*map(height or _height, trials)]
        axes.plot(*points, marker, color=color, **look, **style)
    if failed := [position(trial) for trial in shown if trial.cost is None]:
        top: dict[str, Any] = style | {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(failed, [1] * len(failed), "x", color=_RED, label="failed", **top)
    axes.grid(alpha=0.25)


def _scale_axis(axes: Axes, parameter: Parameter) -> None:
    nearest = min(abs(parameter.low), abs(parameter.high))
    if choices := parameter.choices:
        ticks = range(0, len(choices), math.ceil(len(choices) / _MOST_TICKS))
        axes.set_xticks(ticks, [literal(str(choices[i])[:20]) for i in ticks])
    elif parameter.is_log and nearest > 1 / _FARTHEST:
        if parameter.low > 0:
            _use_log_scale(axes, "x", parameter.high / parameter.low)
        else:
            axes.set_xscale("symlog", linthresh=min(nearest, _FARTHEST) / 10)
            axes.xaxis.set_major_formatter("{x:g}")
    elif parameter.is_whole:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def _use_log_scale(axes: Axes, side: str, ratio: float) -> None:
    """With plain numbers, and labels between the decades where those alone would be too few."""
    axes.set(**{f"{side}scale": "log"})
    axis = getattr(axes, f"{side}axis")
    between = FuncFormatter(lambda x, _: f"{x:g}" if ratio < 4 or f"{x:e}"[0] in "25" else "")
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(between if ratio < 100 else NullFormatter())


def _value(name: str, parameter: Parameter, trial: Result | Answer) -> float:
    return _clip(parameter.position(trial.values[name]))


def _measure(name: str, trial: Result) -> float:
    return _clip(trial.measures[name])


def _height(trial: Result) -> float:
    return _clip(trial.cost or 0.0)


def _clip(value: float) -> float:
    return min(max(value, -_FARTHEST), _FARTHEST) if math.isfinite(value) else math.nan


def _figure(height: float) -> Figure:
    return Figure(figsize=(_WIDTH, height), layout="constrained")


def _add_legend(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    unique = dict(zip(labels, handles, strict=True))
    figure.legend(unique.values(), unique, loc="outside upper center", ncols=6, frameon=False)
