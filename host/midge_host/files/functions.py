"""Load the function that a user names as `file.py:function`."""

import hashlib
import linecache
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from ..errors import MidgeError
from .text import read_text


def split_reference(reference: str, base: Path = Path()) -> tuple[Path, str]:
    """Return the file, which is relative to `base`, and the function's name."""
    file, _, name = (part.strip() for part in reference.rpartition(":"))  # C:\rig.py:trial
    if not file or not name.isidentifier():
        raise MidgeError(f"{reference!r} does not name a function. Write it as file.py:function.")
    return base / Path(file).expanduser(), name


def load_function(reference: str, base: Path = Path()) -> Callable[..., Any]:
    """Run the file as a module, which may import its neighbours, and return its function."""
    path, name = split_reference(reference, base)
    return function_from_source(read_text(path), path, name)


def function_from_source(source: str, path: Path, name: str) -> Callable[..., Any]:
    """As `load_function`, for a file that was read elsewhere and need not exist here."""
    module = _module_from_source(source, path)
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        own = [
            key
            for key, value in vars(module).items()
            if callable(value) and getattr(value, "__module__", "") == module.__name__
        ]
        raise MidgeError(f"{path} has no function {name}. It defines: {', '.join(own) or 'none'}.")
    return function


def load_module(path: Path) -> ModuleType:
    return _module_from_source(read_text(path), path)


def _module_from_source(source: str, path: Path) -> ModuleType:
    file = str(path.absolute())
    # Not the file's own name, which could hide a library's module.
    module = ModuleType("midge_user_" + hashlib.sha256(file.encode()).hexdigest()[:12])
    module.__file__ = file
    sys.modules[module.__name__] = module
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    if (folder := str(path.absolute().parent)) not in sys.path:
        sys.path.append(folder)
    try:
        exec(compile(source, file, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise MidgeError(f"Cannot load {path}: {describe_error(error, path)}") from error
    return module


def describe_error(error: BaseException, path: Path) -> str:
    """One line on an exception from the user's file, with the line of that file that it left."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path.absolute())]
    where = f" ({path.name}, line {lines[-1]})" if lines else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:300]}{where}"
