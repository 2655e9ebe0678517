"""One function of the probe as a program for a board."""

from functools import partial
from pathlib import Path

from ..board import program as _any_probe

program = partial(_any_probe.program, Path(__file__).with_name("probe.py"))
