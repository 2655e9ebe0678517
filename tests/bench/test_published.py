"""A quick sample of tools/published: one seeded run, or three, against the same limits."""

from dataclasses import replace

import pytest

from midge_host.bench.runner import run_benchmark
from midge_host.bench.statistics import Rank
from published.checks import compare, ranking_holds
from published.figures import load_claims

CLAIMS = {(claim.table, claim.algorithm): claim for claim in load_claims()[::-1]}  # the smallest


@pytest.fixture
def judge(tmp_path):
    def judge(claim, functions, runs):
        claim = replace(claim, figures=[f for f in claim.figures if f.function in functions])
        rows = compare(claim, lambda name, ask: run_benchmark(tmp_path / name, ask, jobs=1), runs)
        return [row.met for row in rows]

    return judge


@pytest.mark.parametrize("algorithm", ["3some", "s-3some", "ri3some", "ml3some", "ispo", "cde"])
def test_bbob(judge, algorithm):
    assert judge(CLAIMS["bbob", algorithm], ["2", "3"], 3) == [True, True]


def test_micro_de_keeps_its_members_apart_in_100_dimensions(judge):
    assert judge(CLAIMS["bbob", "micro-de"], ["1"], 1) == [True]


@pytest.mark.parametrize("algorithm", ["ris", "rcga", "cpso", "cbfo", "ri-cde-light", "micro-dea"])
def test_the_authors_code(judge, algorithm):
    assert judge(CLAIMS["authors-code", algorithm], ["ellipsoid"], 3) == [True]


def test_cec2005(judge):
    assert judge(CLAIMS["cec2005", "3some"], ["9", "10"], 3) == [True, True]


def test_the_limits_of_the_cec_tables():
    def limit(table, algorithm, function):
        return CLAIMS[table, algorithm].figures[function - 1].limit

    assert limit("cec2005", "3some", 4) == pytest.approx(3 * 200)
    assert limit("cec2008", "micro-dea", 3) == pytest.approx(1520 - 390 + 89.2 + 5)
    # Of two papers' figures, the one that is easier to meet.
    assert limit("cec2010", "3some", 10) == pytest.approx(6800 + 343 + 5)
    assert limit("cec2010", "3some", 19) == pytest.approx(144_000 + 18_300 + 500)
    assert len(CLAIMS["cec2010", "3some"].figures) == 20


def test_the_checks_can_fail(judge):
    assert judge(replace(CLAIMS["bbob", "3some"], algorithm="random"), ["2"], 1) == [False]
    assert ranking_holds([Rank("re-cde-light", 2), Rank("random", 1)])
    assert not ranking_holds([Rank("cpso", 2), Rank("random", 1)])
