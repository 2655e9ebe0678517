"""The samples of version 2. Its protocol.txt is replayed in board/test_server."""

import json
import shutil
from pathlib import Path

import pytest

from midge import Optimizer
from midge.tuner import Tuner
from midge_host.tuning.history import History
from midge_host.tuning.summary import summarise
from on_board.wishful import BOUNDS, EARLIER, SETTINGS, course, outcome

V2 = Path(__file__).parents[1] / "fixtures" / "v2"


@pytest.mark.parametrize("name", ["exact", "noisy"])
def test_a_snapshot_with_extras_opens_whole_and_continues(name):
    opt = Optimizer.restore((V2 / "extras" / f"{name}.bin").read_bytes())
    found = {"pending": opt.ask(), "best_x": opt.best_x, "best_cost": opt.best_cost}
    stored = json.loads((V2 / "extras" / "expected.json").read_text())[name]
    assert found == {key: pytest.approx(value) for key, value in stored.items()}
    assert outcome(course(opt)[-2])["violation"] <= 0
    assert opt.done


def test_a_checkpoint_opens_stopped_and_goes_on_without_its_rule(tmp_path):
    shutil.copytree(V2 / "checkpoint", tmp_path, dirs_exist_ok=True)

    def boot(**changes):
        more = {"noisy": True, "require": {"violation": {"max": 0}}, **SETTINGS, **changes}
        tuner = Tuner(BOUNDS, "3some", checkpoint=str(tmp_path / "gains"), **more)
        tuner.add(*EARLIER)
        return tuner

    tuner = boot()
    assert (tuner.evaluations, tuner.stopped, tuner.verdict) == (13, "patience", "better")
    assert (tuner.best_x, tuner.best_cost) == (EARLIER[0], outcome(EARLIER[0])["cost"])
    tuner = boot(patience=None, budget=22)
    tuner.run(lambda *x: outcome(x))
    assert (tuner.evaluations, tuner.verdict) == (22, "better")


def test_a_tuning_file_and_its_run_folder_open_and_extend(tmp_path, midge_command):
    shutil.copytree(V2 / "tuning", tmp_path, dirs_exist_ok=True)
    file = tmp_path / "tuning.toml"
    file.write_text(file.read_text().replace("patience = 5", ""))
    result = midge_command("tune", file, "--out", "run", "--from", "earlier.csv", cwd=tmp_path)
    assert "state is lost" not in result.stderr
    old, new = ((at / "run" / "trials.csv").read_text() for at in (V2 / "tuning", tmp_path))
    assert new.startswith(old)
    assert new.count("\n") == 25
    stored = json.loads((V2 / "tuning" / "run" / "best.json").read_text())
    assert stored.items() <= summarise(History(V2 / "tuning" / "run")).items()
