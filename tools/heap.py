"""Heap on the emulated Pico, in programs of many shapes.

python tools/heap.py [ALGORITHM ...]

For each algorithm at n = 10 it prints the least and the most that stays held, and the least free
heap in which the package can be imported, set up and run. `export:NAME` is a `midge export`.
"""

import sys
import tempfile
import textwrap
from pathlib import Path

from midge_host.board import package
from midge_host.board.execute import last_literal
from midge_host.export.build import source
from pico import Pico
from pico.image import write_image

_ALGORITHMS = ("export:3some", "export:ri-cde-light", "3some", "cde-light", "ri-cde-light", "auto")
_RESOLUTION = 256  # bytes

_PACKAGE = "from midge import Optimizer\nopt = Optimizer(bounds, {!r}, budget=100000, seed=1)"
_EXPORTED = "import small as opt\nopt.start(bounds, 100000, seed=1)"
_STEPS = """
for _ in range(10):
    started = time.ticks_us()
    x = opt.ask()
    opt.tell(sum(v * v for v in x))
x = None
"""
# Each has the place of the program's body. Stale words on the stack differ among them.
_SHAPES = (
    "if True:\n{}",
    "def main():\n{}\nmain()",
    "class App:\n  def run(self, a=1, b=2):\n{}\nApp().run()",
    "def task():\n{}\n    yield\nlist(task())",
    "def nest(depth):\n    if depth:\n        return nest(depth - 1)\n{}\nnest(5)",
    "try:\n{}\nfinally:\n    pass",
)
_BALLAST = """
import gc
ballast = [None] * 64
for i in range(64):  # the largest pieces first, so that what is left is mostly in one
    gc.collect()
    size = gc.mem_free() - {free} - 32
    while size > 0 and not ballast[i]:
        try:
            ballast[i] = bytes(size)
        except MemoryError:
            size = size * 7 // 8
try:
{body}
    ran = True
except MemoryError:
    ran = False
ballast = None
print(ran)
"""


def _body(algorithm: str) -> str:
    return (_EXPORTED if algorithm.startswith("export:") else _PACKAGE.format(algorithm)) + _STEPS


def held(pico: Pico, algorithm: str, paddings: tuple[int, ...]) -> list[int]:
    """In each shape of program, with so many lines before it."""
    body = "gc.collect()\nbefore = gc.mem_alloc()\n" + _body(algorithm)
    body = textwrap.indent(body + "gc.collect()\nprint(gc.mem_alloc() - before)", "    ")
    return [
        last_literal(pico.run(_opening(lines) + shape.format(body)))
        for shape in _SHAPES
        for lines in paddings
    ]


def least_free(pico: Pico, algorithm: str) -> int:
    fails, runs = 0, 32768
    body = textwrap.indent(_body(algorithm), "    ")
    while runs - fails > _RESOLUTION:
        free = (fails + runs) // 2
        ran = last_literal(pico.run(_opening(0) + _BALLAST.format(free=free, body=body)))
        fails, runs = (fails, free) if ran else (free, runs)
    return runs


def _opening(lines: int) -> str:
    return "import gc, time, random\n" + "pad = [0] * 3\n" * lines + "bounds = [(-5.0, 5.0)] * 10\n"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        package.stage(folder / "lib")
        with Pico(write_image(folder / "image", folder / "lib")) as pico:
            for algorithm in sys.argv[1:] or _ALGORITHMS:
                if algorithm.startswith("export:"):
                    (folder / "small.py").write_text(source(algorithm[7:], {}, False))
                    package.compile_file(folder / "small.py", folder / "small.mpy")
                    pico.mpremote("cp", str(folder / "small.mpy"), ":")
                sizes = held(pico, algorithm, (0, 3, 11, 20))
                free = least_free(pico, algorithm)
                print(
                    f"{algorithm:20} holds {min(sizes)} to {max(sizes)}; needs {free}", flush=True
                )


if __name__ == "__main__":
    main()
