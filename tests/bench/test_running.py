import json
import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest
from distributed import LocalCluster

from midge_host import MidgeError, __version__
from midge_host.bench.request import Request
from midge_host.bench.runner import run_benchmark
from midge_host.bench.store import load_benchmark
from midge_host.bench.suites import SUITES

SMALL = Request(algorithms=["3some", "random"], functions=["1,8"], dims=[2], runs=3, budget="100n")
# The first process to make an evaluation while the file "die" exists takes that file and dies.
FRAGILE = """
import contextlib, os, time
def cost(x):
    with contextlib.suppress(FileNotFoundError):
        os.remove({marker!r})
        os._exit(1)
    time.sleep({pause})
    return float(x @ x)
"""


def tables(folder):
    return [(folder / name).read_bytes() for name in ("runs.csv", "curves.csv")]


def own_request(folder, pause=0):
    source = folder / "mine.py"
    source.write_text(FRAGILE.format(marker=str(folder / "die"), pause=pause))
    return replace(SMALL, functions=[f"{source}:cost"], bounds=["-5:5"])


def test_one_core_two_cores_and_a_cluster_agree_though_a_worker_dies(tmp_path):
    request = own_request(tmp_path)
    run_benchmark(tmp_path / "one", request, jobs=1)

    (tmp_path / "die").touch()
    run_benchmark(tmp_path / "two", request, jobs=2)
    assert not (tmp_path / "die").exists()

    (tmp_path / "die").touch()
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 60}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        run_benchmark(tmp_path / "dask", request, scheduler=cluster.scheduler_address)
    assert not (tmp_path / "die").exists()
    assert tables(tmp_path / "one") == tables(tmp_path / "two") == tables(tmp_path / "dask")


def test_a_killed_benchmark_continues_to_the_same_results(tmp_path, midge_command):
    request, out = own_request(tmp_path, 0.0005), tmp_path / "cut"
    arguments = ["bench", "-a", "3some,random", "-f", request.functions[0], "--bounds=-5:5"]
    arguments += ["-d", "2", "--runs", "3", "--budget", "100n", "-j", "1", "--out", str(out)]
    runs = out / "runs.csv"
    with subprocess.Popen([sys.executable, "-m", "midge_host", *arguments]) as process:
        while not (runs.exists() and runs.read_text().count("\n") >= 3) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGKILL)
    runs.write_bytes(runs.read_bytes()[:-12])  # and its last row is torn
    assert 1 <= len(load_benchmark(out).results) < 6
    result = json.loads(midge_command("bench", "--out", out, "-j", 1, "--json").stdout)
    assert [row["algorithm"] for row in result["ranking"]] == ["3some", "random"]
    run_benchmark(tmp_path / "whole", request, jobs=1)
    assert tables(out) == tables(tmp_path / "whole")


def test_a_folder_grows_but_never_mixes_settings(tmp_path):
    before = run_benchmark(tmp_path, SMALL, jobs=1).results
    counts = []
    grown = run_benchmark(
        tmp_path, Request(runs=4), jobs=1, on_progress=lambda *at: counts.append(at)
    )
    assert (counts[0], counts[-1]) == ((12, 16), (16, 16))
    assert before.items() <= grown.results.items()
    with pytest.raises(MidgeError, match="--budget 100n, which cannot be mixed with 50"):
        run_benchmark(tmp_path, Request(budget=50), jobs=1)


def test_tables_saved_by_a_spreadsheet_read_the_same(tmp_path):
    original = run_benchmark(tmp_path, SMALL, jobs=1).results
    for path in tmp_path.glob("*.csv"):
        text = path.read_text().replace(",", ";").replace(".", ",")
        text = text.replace(__version__.replace(".", ","), __version__)
        path.write_bytes(text.upper().replace("\n", "\r\n").encode("utf-16"))
    assert load_benchmark(tmp_path).results == original
    runs = tmp_path / "runs.csv"
    runs.write_text(runs.read_text("utf-16") + "Total;1;2;3;4;5;6;1.0.0\n")
    with pytest.raises(MidgeError, match="line 14: algorithm must be the name of an algorithm"):
        load_benchmark(tmp_path)


def test_the_report_is_one_page_with_tables_and_curves(tmp_path, midge_command):
    run_benchmark(tmp_path, SMALL, jobs=1)
    midge_command("report", tmp_path, "--reference", "RANDOM")
    page = (tmp_path / "report.html").read_text()
    assert all(words in page for words in ("Holm", "Wilcoxon", "targets", "data:image/svg+xml"))
    assert "://" not in page


@pytest.mark.parametrize("suite", ["cec2013", "cec2014"])
def test_errors_on_the_cec_suites_are_measured_from_the_optimum(tmp_path, suite):
    function = "1" if suite == "cec2013" else "8"
    request = Request(algorithms=["stencil"], suite=suite, functions=[function], dims=[2], runs=1)
    assert abs(run_benchmark(tmp_path, request, jobs=1).errors("stencil", function, 2)[0]) < 1e-8
    for number in range(1, SUITES[suite].size + 1):
        problem = SUITES[suite].build(number, 10)
        assert problem.cost([1.0] * 10) > problem.optimum


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"algorithms": ["4some"]}, "Unknown algorithm '4some'"),
        ({"algorithms": ["3some:radius=7"]}, "Cannot run 3some:radius=7: the option radius"),
        ({"functions": ["25"]}, "takes 1 to 24"),
        ({"suite": "cec2014", "dims": [3]}, "takes 2, 10, 20"),
        ({"budget": "lots"}, "--budget takes"),
        ({"runs": 10**6}, "more than the limit"),
        ({"reference": "ris"}, "--reference must be one of"),
    ],
)
def test_a_bad_request_is_refused_and_leaves_nothing(tmp_path, change, message):
    with pytest.raises(ValueError, match=message):
        run_benchmark(tmp_path / "out", replace(SMALL, **change))
    assert not (tmp_path / "out").exists()


def test_a_missing_extra_names_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ioh", None)
    with pytest.raises(MidgeError, match=r"pip install .*\[bbob\]"):
        run_benchmark(tmp_path / "out", SMALL)
