"""Names, options, refusals, and what is imported when."""

import subprocess
import sys

import numba
import pytest

import midge
import midge_host
from midge.setup.catalog import HOST_ONLY
from midge_host.bench.request import Request
from midge_host.bench.runner import run_benchmark
from midge_host.population.catalog import describe

NAMES = HOST_ONLY.split()
BOX = [(-5, 5)] * 2
REFUSAL = r"only midge_host\.minimize runs it.*use auto or ri-cde-light"


def bowl(x):
    return (x[0] - 1) ** 2 + abs(x[1]) ** 1.5


def never(x):
    pytest.fail("a refused run made a trial")


def in_new_process(source):
    result = subprocess.run([sys.executable, "-c", source], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def trials_of(name, options, budget):
    trials = []

    def recording(x):
        trials.append(x.tolist())
        return bowl(x)

    midge_host.minimize(recording, BOX, name, budget=budget, seed=3, options=options)
    return trials


def test_the_board_and_the_host_list_the_same_names():
    assert [row["name"] for row in describe()] == NAMES


@pytest.mark.parametrize("row", describe(), ids=NAMES)
def test_the_listed_defaults_are_the_ones_in_force(row):
    assert trials_of(row["name"], row["options"], 800) == trials_of(row["name"], None, 800)


def test_each_choice_of_de_gives_another_run():
    choices = describe()[0]["choices"]
    others = [{name: value} for name, values in choices.items() for value in values[1:]]
    runs = [repr(trials_of("de", options, 100)) for options in [{}, *others]]
    assert len(set(runs)) == len(runs) == 8


def test_names_ignore_case_hyphens_and_underscores():
    assert midge_host.minimize(bowl, BOX, "RMA_LSChCMA", budget=1).algorithm == "rma-lsch-cma"


def test_a_numba_function_is_called_like_any_other():
    compiled = midge_host.minimize(numba.njit(bowl), BOX, "de", budget=200, seed=1)
    assert (
        compiled.x.tolist() == midge_host.minimize(bowl, BOX, "de", budget=200, seed=1).x.tolist()
    )


@pytest.mark.parametrize(
    ("name", "keywords", "message"),
    [
        ("de", {"options": {"mutation": "rand/3"}}, "mutation must be one of .*best/2.*rand/3"),
        ("de", {"options": {"population": 5}}, "population must be an integer from 6 to 1000"),
        ("decfbls", {"options": {"rate": 0.5}}, "unknown option 'rate': decfbls takes population"),
        ("rmawa", {"options": {"blend": "much"}}, "blend must be a finite number"),
        ("rmawa", {"options": [1]}, "options must be a dict"),
        ("rmawa", {"x0": [9, 0]}, r"x0\[0\].* from -5.0 to 5.0"),
        ("adapt-mempsode", {"budget": 0}, "budget"),
        ("adapt-mempsode", {"budget": None}, "needs a budget"),
        ("ma-lsch-cma", {"bounds": [(1, 0)]}, "low must not be above high"),
        ("ma-lsch-cma", {"bounds": [(0, 1)] * 1001}, "at most 1000 free variables, not 1001"),
        ("de", {"bounds": [(0, 1)] * 1001, "options": {"init": "cbpi"}}, "cbpi keeps n-by-n"),
    ],
)
def test_bad_arguments_are_refused_before_any_trial(name, keywords, message):
    with pytest.raises(ValueError, match=message):
        midge_host.minimize(never, algorithm=name, **{"bounds": BOX, "budget": 10, **keywords})


def test_de_takes_more_variables_than_the_methods_with_matrices():
    assert midge_host.minimize(bowl, [(0, 1)] * 1001, "de", budget=70).nfev == 70


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("home", [midge, midge_host])
def test_ask_and_tell_is_refused_with_an_alternative(home, name):
    with pytest.raises(ValueError, match=REFUSAL):
        home.Optimizer(BOX, name.upper())


def test_a_board_refuses_them_and_stays_usable():
    with midge_host.Board("sim") as board:
        for name in NAMES:
            with pytest.raises(ValueError, match=REFUSAL):
                board.optimizer(BOX, name)
        assert len(board.optimizer(BOX, "ri-cde-light").ask()) == 2


def test_micropython_itself_refuses_them(micropython):
    source = (
        "import midge\ntry: midge.Optimizer([(0, 1)], 'rmawa')\nexcept ValueError as e: print(e)"
    )
    assert "use auto or ri-cde-light" in micropython(source)


def test_none_needs_an_extra_or_numba():
    printed = in_new_process(
        """
import sys
sys.modules["cmaes"] = None
from midge_host import minimize
for name in ("de", "decfbls", "adapt-mempsode", "ma-lsch-cma", "rma-lsch-cma", "rmawa"):
    print(minimize(sum, [(0, 1)], name, budget=700).nfev)
assert "numba" not in sys.modules
"""
    )
    assert printed.split() == ["700"] * 6


def test_nothing_is_imported_until_it_is_used():
    in_new_process(
        """
import sys
import midge_host.population.catalog
assert "numpy" not in sys.modules
before = set(sys.modules)
midge_host.minimize
loaded = set(sys.modules) - before
assert not [name for name in loaded if "population" in name or name in ("cmaes", "scipy.cluster")]
"""
    )


def test_bench_runs_them_with_options_and_scores_rmawa_on_all_its_optima(tmp_path):
    labels = ["rmawa", "de:init=cbpi:mutation=best/1"]
    request = Request(
        algorithms=labels, suite="cec2013-niching", functions=[4], budget=20_000, runs=1
    )
    results = run_benchmark(tmp_path / "bench", request, jobs=1).results
    ratios = {run.algorithm: result.peak_ratios["1e-4"] for run, result in results.items()}
    assert ratios == dict(zip(labels, [1.0, 0.25], strict=True))
