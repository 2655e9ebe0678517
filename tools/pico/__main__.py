"""Start an emulated Pico: python tools/pico [--port 4000] [--flash pico.img]"""

import argparse
import contextlib
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from pico import Pico
from pico.parts import NEWEST, OLDEST, install


def main() -> None:
    parser = argparse.ArgumentParser(prog="python tools/pico", description="An emulated Pico.")
    parser.add_argument("--port", type=int, default=4000, help="the TCP port; 0 for any free one")
    parser.add_argument("--flash", type=Path, help="keep the board's files in this image")
    parser.add_argument("--install", action="store_true", help="fetch the parts and stop")
    parser.add_argument("--release", choices=[NEWEST, OLDEST], default=NEWEST, help="MicroPython's")
    arguments = parser.parse_args()
    if arguments.install:
        install(NEWEST)
        install(OLDEST)
        return
    with (
        Pico(arguments.flash, arguments.port, arguments.release) as pico,
        contextlib.suppress(KeyboardInterrupt),
    ):
        print(f"An emulated Pico is at {pico.url}. Ctrl-C cuts its power.", flush=True)
        pico.wait()


main()
