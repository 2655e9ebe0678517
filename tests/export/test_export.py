"""An exported module gives the package's trials, in less heap."""

from pathlib import Path

import pytest

from midge_host.board.execute import last_literal
from midge_host.export.build import source
from names import PORTABLE

COMPARE = """
from midge import Optimizer
def compare(module, name, steps, x0, **keywords):
    bounds = BOUNDS if x0 else [(-5.0, 5.0)] * 5
    opt = Optimizer(bounds, name, budget=steps, x0=x0, seed=3, **keywords)
    module.start(bounds, steps, x0, 3)
    while not opt.done:
        x = opt.ask()
        assert not module.done() and module.ask() == x == module.ask(), (name, opt.evaluations)
        value = cost(x, opt.evaluations, True)
        opt.tell(value)
        module.tell(value)
    assert module.done() and module.best() == (opt.best_x, opt.best_cost), name
    print(name)
"""
TRACE = (Path(__file__).parents[1] / "on_board" / "trace.py").read_text()
HELD = """
import gc
{padding}
bounds = [(-5.0, 5.0)] * 10
gc.collect(); before = gc.mem_alloc()
import {module}
{module}.start(bounds, 1000, seed=1)
for _ in range(10):
    {module}.tell(sum({module}.ask()))
gc.collect(); print(gc.mem_alloc() - before)
"""


@pytest.mark.parametrize("name", PORTABLE)
def test_it_gives_the_same_trials(micropython, tmp_path, name):
    noisy = len(name) % 2 == 0
    (tmp_path / "small.py").write_text(source(name, {}, noisy))
    assert "midge" not in (tmp_path / "small.py").read_text()
    steps = 60 if name in ("surrogate", "additive") else 900
    x0 = "X0" if len(name) % 3 else None
    call = f"import small\ncompare(small, {name!r}, {steps}, {x0}, noisy={noisy})"
    assert micropython(TRACE + COMPARE + call, cwd=tmp_path).strip() == name


def test_options_are_built_in_and_mistakes_are_refused(micropython, midge_command, tmp_path):
    midge_command("export", "cde:crossover=binomial:persistent=false", cwd=tmp_path)
    options = {"crossover": "binomial", "persistent": False}
    program = f"""
import optimizer
for bad in ([(1, 0)],), ([(0, 1)], 0), ([(0, 1)], 5, [2]):
    try:
        optimizer.start(*bad)
    except ValueError as error:
        print(error)
compare(optimizer, "cde", 900, X0, options={options})"""
    said = micropython(TRACE + COMPARE + program, cwd=tmp_path).splitlines()
    assert said == ["bad bounds, budget, x0 or seed"] * 3 + ["cde"]
    for arguments, cause in (
        (["cde"], "exists"),
        (["auto", "--out", "a.py"], "name an algorithm"),
        (["3some:speed=2", "--out", "a.py"], "unknown option"),
        (["3some", "--out", "a-b.py"], "module's name"),
    ):
        assert cause in midge_command("export", *arguments, cwd=tmp_path, fails=True).stderr


def test_its_heap_and_its_trials_on_the_emulated_pico(pico, midge_command, tmp_path):
    for name, module, ceiling in ("3some", "small", 3800), ("ri-cde-light", "compact", 4608):
        midge_command("export", name, "--out", tmp_path / f"{module}.mpy")
        pico.mpremote("cp", str(tmp_path / f"{module}.mpy"), ":")
        programs = (
            HELD.format(padding="pad = [0] * 3\n" * lines, module=module) for lines in (0, 7)
        )
        assert max(last_literal(pico.run(program)) for program in programs) <= ceiling
        call = f"import {module}\ncompare({module}, {name!r}, 40, X0)"
        assert pico.run(TRACE + COMPARE + call).strip() == name
