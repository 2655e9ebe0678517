import errno
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from midge_host import MidgeError
from midge_host.tuning.events import Cut
from midge_host.tuning.folder import open_run
from midge_host.tuning.journal import Journal
from midge_host.tuning.run import Job, continue_run
from midge_host.tuning.tuning_file import read_settings


def run(bench, on_trial=lambda trial: None):
    """As the command does, but in this process and with no report. Return what it said."""
    said, settings = [], read_settings(bench.file)
    bench.out.mkdir(exist_ok=True)
    job = Job(settings, bench.folder, bench.out, settings.port, said.append)
    continue_run(job, open_run(bench.out, settings), on_trial)
    return "\n".join(said)


def stop_after(number):
    def on_trial(trial):
        if trial.number == number:
            raise MidgeError("stopped")

    return on_trial


@pytest.fixture
def half_done(bench):
    with pytest.raises(MidgeError, match="stopped"):
        run(bench.write(), stop_after(4))
    return bench


def test_each_trial_is_on_disk_before_the_next_begins(bench):
    hook = "assert n == 1 or open('tuning-run/trials.csv').read().count('\\n') == n"
    run(bench.write(hook=hook))
    assert bench.best["failed"] == 0


def test_a_board_that_resets_is_restored_by_itself(bench, undisturbed):
    assert "Lost the board" in run(
        bench.write("board", hook="if n == 4: os.system('kill -9 $PPID')")
    )
    assert bench.trials == undisturbed


@pytest.mark.parametrize("name", ["trials.csv", "journal.jsonl", "optimizer.bin", "best.json"])
def test_a_torn_file_loses_no_finished_trial(half_done, undisturbed, name):
    path = half_done.out / name
    path.write_bytes(path.read_bytes()[:-9])
    run(half_done)
    assert half_done.trials == undisturbed
    assert half_done.log.count("trial") == 8


@pytest.mark.parametrize("writes", range(12))
def test_a_full_disk_loses_no_finished_trial(half_done, undisturbed, monkeypatch, writes):
    left = iter(range(writes))

    def fsync(descriptor):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(MidgeError, match="No space left"):
            run(half_done)
    run(half_done)
    assert half_done.trials == undisturbed
    assert half_done.log.count("trial") == 8


def test_a_table_saved_by_a_spreadsheet_is_kept_and_the_run_goes_on(half_done, undisturbed):
    table = half_done.out / "trials.csv"
    saved = table.read_text().replace(",", ";").replace(".", ",").encode("utf-16")
    table.write_bytes(saved)
    assert "is kept as trials-edited-1.csv" in run(half_done)
    assert (half_done.out / "trials-edited-1.csv").read_bytes() == saved
    assert half_done.trials == undisturbed


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("high = 50", "high = 40", "parameters.kp.high was 50.0 and is now 40.0"),
        ("seed = 1", "seed = 2", "seed was 1 and is now 2"),
        ("budget = 8", "budget = 7", "it can only rise"),
        ("taps =", "order =", "the parameters were kp, taps"),
    ],
)
def test_a_changed_tuning_file_is_refused(half_done, undisturbed, old, new, reason):
    half_done.file.write_text(half_done.file.read_text().replace(old, new))
    with pytest.raises(MidgeError, match=reason):
        run(half_done)
    assert half_done.trials == undisturbed[:4]


@pytest.mark.parametrize("top", ["", "noisy = true"])
def test_a_raised_budget_extends_the_run(bench, top):
    run(bench.write(budget=12, top=top))
    before = bench.trials
    run(bench.write(budget=24, top=top))
    assert bench.trials[:12] == before
    assert len(bench.trials) == bench.log.count("trial") == 24
    assert bench.best["finished"]


@given(reasons=st.lists(st.text(), max_size=4), cut=st.integers(0, 300))
def test_a_journal_cut_anywhere_keeps_its_whole_lines(tmp_path, reasons, cut):
    path = tmp_path / "journal.jsonl"
    path.write_bytes(b"")
    journal = Journal(path, lambda event: None)
    for reason in reasons:
        journal.append(Cut(reason=reason))
    path.write_bytes(data := path.read_bytes()[:cut])
    Journal(path, lambda event: None).append(Cut(reason="next"))
    read = []
    Journal(path, lambda event: read.append(event.reason))
    assert read[-1] == "next"
    assert read[:-1] == reasons[: len(read) - 1]
    assert len(read) > data.count(b"\n")
