"""What differs on ports that no emulator here runs, with those ports' traits imitated."""

import os
import struct
import subprocess
import sys
from types import SimpleNamespace

import pytest

from midge.core import checks
from midge.runs import checkpoint, guard


def thirty_bits(value):
    """An ESP8266's float: two bits are cut off, and read back as copies of the two before."""
    [bits] = struct.unpack("I", struct.pack("f", value))
    return struct.unpack("f", struct.pack("I", bits & ~3 | bits >> 2 & 3))[0]


@pytest.mark.parametrize("value", [1999999, -1999999, 3999999, 524289])
def test_whole_numbers_are_taken_with_30_bit_floats(monkeypatch, value):
    monkeypatch.setattr(checks, "float", thirty_bits, raising=False)
    for given in (value, thirty_bits(value)):
        assert checks.whole(given, "it", -abs(value), abs(value)) == value
    with pytest.raises(ValueError, match="integer"):
        checks.whole(2.5, "it", 0, 9)


@pytest.mark.parametrize(("release", "has_timer"), [((1, 28, 0), False), ((1, 29, 0), True)])
def test_an_esp32_gets_the_last_resort_timer_once_it_has_virtual_ones(
    monkeypatch, release, has_timer
):
    class Timer:
        ONE_SHOT = 0

        def __init__(self, number):
            assert number == -1

        def init(self, **settings):
            self.period = settings["period"]

    about = SimpleNamespace(platform="esp32", implementation=SimpleNamespace(version=release))
    monkeypatch.setattr(guard, "sys", about)
    monkeypatch.setitem(sys.modules, "machine", SimpleNamespace(Timer=Timer))
    monkeypatch.setitem(sys.modules, "micropython", SimpleNamespace(schedule=None))
    assert getattr(guard._start_timer(700, print), "period", None) == (700 if has_timer else None)


@pytest.mark.parametrize("is_fat", [True, False])
def test_a_checkpoint_on_fat_warns_once(monkeypatch, tmp_path, capsys, is_fat):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(checkpoint, "sys", SimpleNamespace(platform="pyboard"))
    stat = (lambda name: os.stat(name.lower())) if is_fat else os.stat
    monkeypatch.setattr(checkpoint, "os", SimpleNamespace(stat=stat))
    files = checkpoint.Checkpoint("gains")
    for _ in range(3):
        files.save(b"x")
    assert capsys.readouterr().out.count("on FAT") == is_fat


def test_the_host_gives_the_same_trials_with_numba_switched_off():
    program = """
import midge, midge_host
arguments = sum, [(-1, 2), (1, 5, "log")], "ri-cde-light"
assert midge_host.minimize(*arguments, budget=90, seed=1).fun == (
    midge.minimize(*arguments, budget=90, seed=1).best_cost)
assert midge_host.minimize(sum, [(0, 1)] * 2, "de", budget=200, seed=1).fun < 0.2"""
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, "-c", program], env=environment, check=True)
