"""A digest of the rig's code, by which a run notices that it has been edited."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from ..files.imports import local_imports
from .settings import TrialSettings

_LARGEST_SCRIPT = 50_000_000  # bytes; a command's larger files are data


def fingerprint(trial: TrialSettings, base: Path) -> str:
    """Of the rig's own file, then "+" and of the files that it needs. Empty if none is in sight."""
    if trial.command:
        named = [base / word for word in trial.command if _is_script(base / word)]
        files = [
            *named,
            *(f for path in named if path.suffix == ".py" for f in local_imports(path)),
        ]
        return _digest(files) if files else ""
    path = base / Path(trial.reference.rpartition(":")[0].strip()).expanduser()
    if not path.is_file():
        return ""
    needed = local_imports(path)
    return _digest([path]) + f"+{_digest(needed)}" * bool(needed)


def differs(earlier: str, now: str) -> bool:
    """An earlier digest may cover less, or nothing."""
    return bool(earlier) and earlier not in (now, now.partition("+")[0])


def _is_script(path: Path) -> bool:
    try:
        return path.is_file() and path.stat().st_size <= _LARGEST_SCRIPT
    except (OSError, ValueError):  # an argument need not be a name that a file could have
        return False


def _digest(paths: Iterable[Path]) -> str:
    lines = (line for path in paths for line in path.read_bytes().splitlines())
    return hashlib.sha256(b"\n".join(lines)).hexdigest()[:16]
