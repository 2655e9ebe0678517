"""Getting Midge onto an emulated Pico."""

import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import midge
from midge_host import Board, BoardError
from midge_host.board import package

ROOT = Path(__file__).parents[2]
LISTING = "import os; print(sorted(os.listdir('/lib/midge')), sorted(os.listdir('/lib')))"


def test_from_a_blank_board_to_a_tuned_motor_with_a_wheel(blank_pico, midge_command, tmp_path):
    port = ("--port", blank_pico.url)
    assert "midge flash" in midge_command("demo", *port, fails=True, cwd=tmp_path).stderr

    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    [wheel] = tmp_path.glob("*.whl")
    subprocess.run([sys.executable, "-m", "zipfile", "-e", wheel, tmp_path / "site"], check=True)
    installed = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(tmp_path / "site")}}
    assert {path.parent.name for path in tmp_path.glob("site/*/py.typed")} == {
        "midge",
        "midge_host",
    }

    assert "(.mpy) imports from /lib/midge" in midge_command("flash", *port, **installed).stdout
    demo = json.loads(midge_command("demo", *port, "--budget", 16, "--json", **installed).stdout)
    assert "rp2, 32-bit" in demo["board"]
    assert demo["after"]["cost"] < demo["before"]["cost"] / 3
    assert (demo["autotune"]["verdict"], demo["autotune"]["cost"] < 6) == ("confirmed", True)
    assert (tmp_path / "midge-demo.png").read_bytes().startswith(b"\x89PNG")
    midge_command("init", **installed)


def test_mip_installs_the_source_and_flash_removes_only_stale_modules(
    pico, midge_command, bytecode
):
    """One test, since each copy of the package takes the emulator half a minute."""
    pico.mpremote("mip", "install", os.path.relpath(ROOT / "device" / "package.json"))
    program = (
        "import midge as m; print(m.__file__, m.minimize(sum, [(0, 1)], budget=40, seed=1).best_x)"
    )
    assert pico.run(program).strip() == "/lib/midge/__init__.py [0.0]"

    files = ["/lib/midge/old.py", "/lib/midge/notes.txt", "/lib/mine.py"]
    pico.run(f"for name in {files}: open(name, 'w').close()")
    pico.run("import os; os.remove('/lib/midge/server.py'); os.mkdir('/lib/midge/server')")
    result = json.loads(midge_command("flash", "--port", pico.url, "--source", "--json").stdout)
    compiled = [f"/lib/{path.relative_to(bytecode).as_posix()}" for path in bytecode.rglob("*.mpy")]
    assert result["removed"] == sorted([files[0], *compiled])
    listing = pico.run(LISTING)
    assert [name in listing for name in ("old", ".mpy", "notes", "mine")] == [
        False,
        False,
        True,
        True,
    ]
    with Board(pico.url) as board:
        assert board.optimizer([(0, 1)], "3some", x0=[0.25]).ask() == [0.25]


def test_the_lists_of_files_and_the_versions_are_current():
    listed = json.loads((ROOT / "device" / "package.json").read_text())
    assert listed["urls"] == [[path.as_posix()] * 2 for path in package.sources()]
    assert listed["version"] == midge.__version__


@pytest.mark.parametrize("viper", [True, False])
def test_the_manifest_freezes_the_package_and_leaves_the_metadata_alone(viper, monkeypatch):
    frozen = []

    def freeze(name, files, base_path):
        frozen.extend(Path(base_path, name, file).resolve() for file in files)

    monkeypatch.chdir(ROOT / "firmware")
    options = SimpleNamespace(defaults=dict, viper=viper)
    exec(Path("manifest.py").read_text(), {"options": options, "package": freeze})
    wanted = [path for path in package.sources() if viper or path.name != "viper.py"]
    assert sorted(frozen) == [ROOT / "device" / path for path in wanted]


def test_the_bytecode_is_of_the_form_that_loads_from_1_19_on(bytecode):
    """Version 6, with no native code and so no sub-version, and 31-bit small integers."""
    assert {file.read_bytes()[:4] for file in bytecode.rglob("*.mpy")} == {b"M\x06\x00\x1f"}


def test_a_board_that_serves_from_boot_is_attached_to_and_gives_the_repl_back(pico):
    pico.mpremote("cp", str(ROOT / "firmware" / "main.py"), ":main.py")
    pico.power_off()
    with pytest.raises(BoardError, match="Cannot open"):
        Board(pico.url)
    pico.power_on()
    identities = set()
    for _ in range(2):
        with Board(pico.url) as board:
            identities.add(board._connection.greeting.identity)
            assert board.optimizer([(0, 9, "int")], "3some", x0=[4]).ask() == [4]
    assert len(identities) == 1
    assert pico.mpremote("eval", "6 * 7").strip() == "42"
