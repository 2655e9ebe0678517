import pytest

from midge.setup.assembly import new_state
from midge_host.population.problem import Problem


@pytest.fixture(scope="session")
def problem_of():
    """Put a function of the unit box behind the gate. The problem lists its `trials`."""

    def make(fun, n, budget=1_000_000, seed=1):
        trials = []

        def recording(x):
            trials.append(x.tolist())
            return fun(x)

        problem = Problem(recording, new_state([(0, 1)] * n, budget, None, seed, False))
        problem.trials = trials
        return problem

    return make
