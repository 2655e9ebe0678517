"""The numba engine: its cache, and objectives of each kind."""

import os
import shutil
import subprocess
import sys

import numba
import numpy as np
import pytest
from scipy.optimize import Bounds

import midge
import midge_host
from midge_host.board import package

BOX = [(-5, 5)] * 3


def bowl(x):
    return (x[0] - 1.0) ** 2 + x[1] * x[1] + abs(x[2])


def test_a_second_process_does_not_compile_but_an_edited_algorithm_does(tmp_path):
    shutil.copytree(package.ROOT, tmp_path / "midge")
    settings = {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    program = """
import midge_host
opt = midge_host.Optimizer([(0, 1)], "random", seed=1)
opt.ask(), opt.tell(1.0)
print(opt.ask()[0], len(opt._advance.stats.cache_misses))"""

    def run():
        command = [sys.executable, "-c", program]
        trial, compiled = subprocess.check_output(command, env=os.environ | settings).split()
        return float(trial), int(compiled)

    trial, compiled = run()
    assert (compiled, run()) == (1, (trial, 0))
    helper = tmp_path / "midge" / "stages" / "whole_point.py"
    helper.write_text(helper.read_text().replace("= uniform(s)", "= 0.5 * uniform(s)"))
    assert run() == (trial / 2, 1)


def test_a_compiled_loop_a_python_loop_and_the_portable_one_agree():
    settings = {"budget": 3000, "seed": 4}
    portable = midge.minimize(bowl, BOX, "3some", **settings)
    for fun in bowl, numba.njit(bowl):
        result = midge_host.minimize(fun, Bounds([-5] * 3, [5] * 3), "3some", **settings)
        assert (result.x.tolist(), result.fun) == (portable.best_x, portable.best_cost)
        assert (result.nfev, result.success) == (3000, True)


def test_a_numba_objective_may_fail_and_may_raise():
    result = midge_host.minimize(numba.njit(lambda x: np.nan), BOX, "3some", budget=5)
    assert (result.x, result.success, result.nfev) == (None, False, 5)

    @numba.njit
    def fussy(x):
        if x[0] > 0:
            raise ValueError("too far")
        return None if x[1] > 0 else x[2]

    assert midge_host.minimize(fussy, [(-1, 0), (-1, 1), (2, 3)], "3some", budget=99).x[1] <= 0
    with pytest.raises(ValueError, match="too far"):
        midge_host.minimize(fussy, BOX, "3some", budget=99, seed=1)


def test_calls_out_of_order_say_so():
    opt = midge_host.Optimizer(np.array(BOX), "3some", budget=1, x0=np.zeros(3))
    with pytest.raises(RuntimeError, match="no trial pending"):
        opt.tell(1.0)
    assert opt.ask().tolist() == opt.ask([1, 1, 1]) == [0, 0, 0]
    opt.tell(np.float32(2))
    with pytest.raises(RuntimeError, match="budget is spent"):
        opt.ask()
    assert (opt.done, opt.best_cost) == (True, 2.0)
