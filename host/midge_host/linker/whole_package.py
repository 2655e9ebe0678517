"""Link each module that a board can come to import. The rest are only ever copied."""

import ast
from collections.abc import Iterator
from pathlib import Path

from midge.setup.unloading import ONLY_FOR_SETUP

from .modules import is_door, link, module_of
from .short_fields import shorten_fields
from .texts import TEXTS, Texts

_NAMED_BY_CATALOG = ("midge.algorithms.", "midge.stages.race")
_UNLOADED = tuple(f"midge.{start}" for start in ONLY_FOR_SETUP.split())


def link_package(root: Path, paths: list[Path]) -> dict[Path, str]:
    """Return the modules' linked sources, and the file of their texts."""
    # A folder imports without an `__init__`, whose path a board would keep for ever.
    by_name = {module_of(path): path for path in paths if path.parts[2:] != ("__init__.py",)}
    wanted = [name for name in by_name if is_door(name) or name.startswith(_NAMED_BY_CATALOG)]
    texts = Texts()
    linked = {}
    for name in wanted:
        source = link(root, by_name[name], shorten_fields)
        for origin in _imported(source):
            if origin in by_name and origin not in wanted:
                wanted.append(origin)
        if name.startswith(_UNLOADED):
            source = texts.take_all(source)
        elif name == "midge.core.snapshot":  # for the fields' full names
            source = texts.take_long(source)
        linked[by_name[name]] = source
    return dict(sorted(linked.items())) | {TEXTS: texts.content}


def _imported(source: str) -> Iterator[str]:
    """What may be modules. Imports under a top-level `if` are only for mypy."""
    running = (node for node in ast.parse(source).body if not isinstance(node, ast.If))
    for node in (each for statement in running for each in ast.walk(statement)):
        if isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
