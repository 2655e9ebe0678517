import csv
import html
import json
import subprocess
import sys
import time

import pytest

# It runs on the host and on MicroPython. `hook(n)` is a test's mischief in the nth call, counted
# across processes.
RIG = """
import os, sys, time
from midge.rig import keep_alive

def note(word):
    with open("log", "a") as log:
        log.write(word + "\\n")

def hook(n):
    {hook}

def trial(kp, taps):
    note("trial")
    with open("log") as log:
        hook(log.read().count("trial"))
    return (kp - 3) ** 2 + abs(taps - 5) + 1, [kp, taps]

def safe():
    {safe}
    note("safe")
"""
SETTINGS = """
budget = {budget}
seed = 1
{top}
[parameters]
kp = {{ low = 0.05, high = 50, scale = "log", start = 0.5 }}
taps = {{ low = 1, high = 16, scale = "int" }}
[trial]
{source}
{trial}
"""


class Bench:
    """A folder with a tuning file and a rig that logs its calls."""

    def __init__(self, folder, midge_command):
        folder.mkdir(exist_ok=True)
        self.folder, self.out, self._midge = folder, folder / "tuning-run", midge_command
        self.file = folder / "tuning.toml"

    def write(self, source="python", budget=8, hook="pass", safe="pass", top="", trial=""):
        if source == "board":
            top += '\nport = "sim"'
        if source in ("python", "board"):
            source = f'{source} = "rig.py:trial"'
        (self.folder / "rig.py").write_text(RIG.format(hook=hook, safe=safe))
        self.file.write_text(SETTINGS.format(budget=budget, source=source, top=top, trial=trial))
        return self

    def tune(self, *arguments, **keywords):
        return self._midge("tune", self.file, *arguments, **keywords)

    def start(self, *arguments):
        command = [sys.executable, "-m", "midge_host", "tune", str(self.file), *arguments]
        with (self.folder / "said").open("w") as said:
            return subprocess.Popen(command, stdout=said, stderr=said)

    def edit(self, name, old, new):
        text = (self.folder / name).read_text()
        assert old in text
        (self.folder / name).write_text(text.replace(old, new))

    @property
    def said(self):
        return (self.folder / "said").read_text()

    @property
    def report(self):
        return html.unescape((self.out / "report.html").read_text())

    @property
    def log(self):
        path = self.folder / "log"
        return path.read_text().split() if path.exists() else []

    @property
    def rows(self):
        path = self.out / "trials.csv"
        return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []

    @property
    def trials(self):
        return [(row["kp"], row["taps"], row["cost"]) for row in self.rows]

    @property
    def best(self):
        return json.loads((self.out / "best.json").read_text())

    def wait(self, condition, seconds=60):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, self.log
            time.sleep(0.02)


@pytest.fixture
def bench(tmp_path, midge_command):
    return Bench(tmp_path, midge_command)


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory, midge_command):
    """The trials of the default run."""
    bench = Bench(tmp_path_factory.mktemp("undisturbed"), midge_command).write()
    bench.tune()
    assert len(bench.trials) == 8
    return bench.trials
