"""The report of a tuning run."""

import json
from pathlib import Path

from ..tuning.events import Answer, Trial
from ..tuning.exports import read_series
from ..tuning.history import History
from ..tuning.parameter import show_duration, show_values
from ..tuning.summary import findings, show_cost
from .page import Cell, Page
from .run_figures import MOST_PANELS, costs_figure, parameters_figure, responses_figure

_MOST_ROWS = 500


def write_run_report(history: History) -> Path:
    """Write report.html into a run's folder. The run may be unfinished, or still going on."""
    folder, best, policy = history.folder, history.answer, history.policy
    failed = sum(trial.cost is None for trial in history.trials)
    page = Page(
        f"Tuning run: {folder.resolve().name}",
        f"{policy.now.spent()} of {policy.budget} trials are spent."
        f" Of the {len(history.trials)} that ran, {failed} failed.",
    )
    _add_answer(page, history, best)
    if best:
        _add_costs(page, history, best)
        _add_responses(page, history, best, folder)
    _add_settings(page, history)
    if history.trials:
        _add_trials(page, history, best)
    return page.write(folder / "report.html")


def _add_answer(page: Page, history: History, best: Answer | None) -> None:
    page.section("Answer")
    if not history.finished:
        reason = f" {history.stop.reason}" if history.stop else ""
        page.text(f"The run is not finished, so this is the best so far.{reason}", warning=True)
    for text, warning in findings(history):
        page.text(text, warning=warning)
    if best is None:
        return
    parameters = history.parameters
    page.code(show_values(parameters, best.values, "\n"))
    rows = [
        (
            name,
            Cell(p.show(best.values[name]), "best"),
            *map(p.show, (p.first, p.low, p.high)),
            p.scale,
        )
        for name, p in parameters.items()
    ]
    cost = show_cost(history, best.cost)
    caption = f"The answer's cost is {cost}. best.json holds its values with all digits."
    page.table(["Parameter", "Answer", "Start", "Low", "High", "Scale"], rows, caption)


def _add_costs(page: Page, history: History, best: Answer) -> None:
    page.section("Costs")
    page.figure(costs_figure(history), "The cost of each trial. Failed trials are along the top.")
    caption = "Cost against each parameter, from bound to bound. The others vary too."
    if len(history.parameters) > MOST_PANELS:
        caption += f" These are the first {MOST_PANELS}; trials.csv has them all."
    page.figure(parameters_figure(history, best), caption)


def _add_responses(page: Page, history: History, best: Answer, folder: Path) -> None:
    """Of several trials of the answer, show the one of middle cost, not the luckiest."""
    trials = history.comparable
    passed = [t for t in trials if t.values == best.values and t.cost is not None]
    starts = [t for t in trials if t.values == history.start and t.cost is not None]
    passed.sort(key=lambda trial: trial.cost or 0.0)
    shown = {"first": (starts or trials)[0]} | (
        {"best": passed[len(passed) // 2]} if passed else {}
    )
    responses = {
        f"{role} (trial {trial.number})": series
        for role, trial in shown.items()
        if (series := read_series(folder, trial.number))
    }
    if responses:
        page.section("Response")
        page.figure(responses_figure(responses), "The series of the first trial and of the answer.")


def _add_settings(page: Page, history: History) -> None:
    definition, start = history.definition, history.last_start
    [(source, what)] = definition.trial.items()
    algorithm = definition.algorithm
    if start and start.algorithm != algorithm:
        algorithm += f" ({start.algorithm})"
    facts: dict[str, object] = {
        "Costs": f"{source} = {json.dumps(what, ensure_ascii=False)}",
        "Noisy": "yes" if definition.noisy else "no",
        "Algorithm": algorithm,
        "Options": ", ".join(f"{name} = {value}" for name, value in definition.options.items()),
        "Seed": str(definition.seed),
        "Optimizer on": start and start.optimizer,
        "Time in trials": show_duration(sum(trial.seconds for trial in history.trials)),
        "Last trial": history.trials and history.trials[-1].at,
    }
    page.section("Settings")
    page.facts({name: fact for name, fact in facts.items() if fact})


def _add_trials(page: Page, history: History, best: Answer | None) -> None:
    parameters = dict(list(history.parameters.items())[:MOST_PANELS])

    def row(trial: Trial) -> list[object]:
        style = "best" if best and trial.values == best.values else ""
        cost = Cell("failed", "bad")
        if trial.cost is not None:
            cost = Cell(show_cost(history, trial.cost), style)
        values = (Cell(p.show(trial.values[name]), style) for name, p in parameters.items())
        purpose: str = "" if trial.purpose == "search" else trial.purpose
        if trial.number in history.void or trial.number < history.comparable_from:
            purpose += " (not counted)"
        return [trial.number, *values, cost, Cell(f"{purpose} {trial.failure}".strip(), "text")]

    page.section("Trials")
    cut = len(history.trials) > _MOST_ROWS
    page.table(
        ["Trial", *parameters, "Cost", ""],
        map(row, history.trials[-_MOST_ROWS:]),
        f"The last {_MOST_ROWS} trials. trials.csv has them all." if cut else "",
    )
