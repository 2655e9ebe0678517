"""The emulator's process, and ways to run code on it."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Self

from .parts import CACHE, NEWEST, install


class Pico:
    """A board at `url`. Its files live in `flash`, an image that outlasts a power cut."""

    def __init__(self, flash: Path | None = None, port: int = 0, release: str = NEWEST) -> None:
        self._release = release
        self._scratch = tempfile.mkdtemp(prefix="pico-")
        self.flash = flash or Path(self._scratch) / "flash.img"
        self.port = port
        self.power_on()

    @property
    def url(self) -> str:
        return f"socket://127.0.0.1:{self.port}"

    def power_on(self) -> None:
        parts = install(self._release)
        runner = Path(__file__).with_name("runner.mjs")
        arguments = (parts.node, runner, CACHE, parts.rom, parts.firmware, self.flash, self.port)
        self._process = subprocess.Popen(
            [str(argument) for argument in arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        assert self._process.stdout
        port = self._process.stdout.readline()
        if not port:
            raise RuntimeError("The emulated Pico did not start: see its message above.")
        self.port = int(port)

    def power_off(self) -> None:
        self._process.kill()
        self._process.communicate()

    def wait(self) -> None:
        self._process.wait()

    def mpremote(self, *arguments: str, timeout: float = 600) -> str:
        """Run an mpremote command and return what it prints."""
        command = [sys.executable, "-m", "mpremote", "connect", self.url, *arguments]
        result = subprocess.run(command, capture_output=True, text=True, timeout=timeout)
        if result.returncode:
            raise RuntimeError(f"mpremote failed:\n{result.stdout}{result.stderr}")
        return result.stdout

    def run(self, source: str, timeout: float = 600) -> str:
        """Run a program after a soft reset, and return what it prints."""
        return self.mpremote("soft-reset", "exec", source, timeout=timeout)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.power_off()
        shutil.rmtree(self._scratch)
