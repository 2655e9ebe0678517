"""Run one function of a file of probes on a board, or on the unix port."""

import ast
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import BoardError
from . import package, ports, sim
from .execute import evaluate, last_literal, run_tool

_CALL = """
try:
    print(repr({call}))
except MemoryError:
    print(repr("does not fit"))
except ValueError as e:
    print(repr(str(e)))
"""


def program(file: Path, function: str, *arguments: Any) -> str:
    """It prints the function's result, or a text that says why there is none.

    It holds only what the function calls. A board keeps every name that it has compiled, in tables
    that grow in steps, so the rest of the file would add to the heap that is being measured.
    """
    statements = ast.parse(file.read_text("utf-8")).body
    functions = {node.name: node for node in statements if isinstance(node, ast.FunctionDef)}
    needed = [function]
    for name in needed:
        used = {node.id for node in ast.walk(functions[name]) if isinstance(node, ast.Name)}
        needed += sorted(used.intersection(functions).difference(needed))
    kept = [node for node in statements if isinstance(node, ast.Import | ast.ImportFrom)]
    source = "\n".join(map(ast.unparse, [*kept, *(functions[name] for name in needed)]))
    return source + _CALL.format(call=f"{function}(*{arguments!r})")


@dataclass(frozen=True)
class Runner:
    port: str
    bytecode: Path | None = None  # for "sim"

    def evaluate(self, source: str) -> Any:
        """Run it in a fresh interpreter, and return the literal that it prints last."""
        if self.bytecode is None:
            return evaluate(self.port, source)
        command = [*_micropython(), "-c", sim.with_package(source, self.bytecode)]
        return last_literal(run_tool(command, "MicroPython failed", str(self.bytecode)))


@contextmanager
def runner(port: str) -> Iterator[Runner]:
    if port.lower() != "sim":
        yield Runner(ports.resolve(port))
        return
    _micropython()
    with tempfile.TemporaryDirectory() as folder:
        package.stage(Path(folder))
        yield Runner(port, Path(folder))


def _micropython() -> list[str]:
    if command := sim.micropython_command():
        return command
    raise BoardError(
        'This needs MicroPython, and "sim" is CPython here.\n'
        "Name the port of a board, or install micropython from conda-forge or Debian."
    )
