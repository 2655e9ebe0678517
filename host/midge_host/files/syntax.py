"""Look into a user's Python file without running it, which may drive a rig or need a board."""

import ast
from pathlib import Path

from ..errors import MidgeError


def parse_python(source: str, path: Path) -> ast.Module:
    try:
        return ast.parse(source, path.name)
    except (SyntaxError, ValueError) as error:
        raise MidgeError(f"Cannot load {path}: {error}.\nCorrect it.") from None


def mentioned_names(tree: ast.Module) -> set[object]:
    """All that it may define or import, anywhere. A `from ... import *` gives "*"."""
    parts = ("name", "asname", "id")
    return {getattr(node, part, None) for node in ast.walk(tree) for part in parts}
