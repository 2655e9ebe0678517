"""Libraries and data that come with an extra."""

import importlib
import importlib.util
from pathlib import Path
from typing import Any

from .errors import MidgeError


def require(module: str, extra: str) -> Any:
    """Import an optional library, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise _missing(module.partition(".")[0], extra) from error


def data_file(package: str, name: str, extra: str) -> Path:
    """Find a file of an optional package, without running any of the package's code."""
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        raise _missing(package, extra)
    path = Path(spec.origin).parent / name
    if not path.is_file():
        raise MidgeError(
            f"The installed {package} has no {name}.\n"
            f'In a checkout of Midge, run: pip install --upgrade ".[{extra}]"'
        )
    return path


def _missing(package: str, extra: str) -> MidgeError:
    return MidgeError(
        f"This needs {package}, which is not installed.\n"
        f'In a checkout of Midge, run: pip install ".[{extra}]"  (or: pip install {package})'
    )
