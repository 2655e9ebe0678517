"""Give the state's fields, and other private attributes, names that take no heap.

The package always calls the state and the set-up's helpers the same, which is how their attributes
are told from others of the same name. A snapshot stores the fields under their full names.
"""

import ast
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from .short_names import ALL_FREE_NAMES, nodes_of

_STATE = ("s", "_state", "state")
_HELPERS = ("make", "entry")
_HELPER_CLASSES = ("Maker", "Remaker", "Entry")
_LOOKUPS = ("option", "getattr", "hasattr")
_PAIRS = "renamed_fields"  # the function of core/snapshot.py that returns "field=stored" pairs
# No subclass of Optimizer would call its own attributes so, and on an instance they mean nothing.
_OF_OPTIMIZER = {
    "_state": "__iadd__",
    "_propose": "__isub__",
    "_accept": "__le__",
    "_extras": "__ge__",
}

_LINE = 200  # characters of pairs: a heap in pieces may have no room for them all in one

_Place = tuple[ast.AST, str]  # a node, and which of its fields holds a name


def shorten_fields(tree: ast.Module, root: Path) -> None:
    """`tree` is a module of the package in `root`."""
    fields, members = _short_names(root)
    nodes = list(ast.walk(tree))
    anywhere = [(node, "attr") for node in nodes if isinstance(node, ast.Attribute)]
    renamings = (_on_state(nodes), fields), (_on_helpers(nodes), members), (anywhere, _OF_OPTIMIZER)
    for places, short in renamings:
        for node, field in places:
            setattr(node, field, short.get(getattr(node, field), getattr(node, field)))
    for pairs in _stored_pairs(nodes):
        added = " ".join(f"{new}={old}" for old, new in fields.items())
        pairs.elts += [ast.Constant(f" {line} ") for line in textwrap.wrap(added, _LINE)]


@lru_cache(maxsize=1)
def _short_names(root: Path) -> tuple[dict[str, str], dict[str, str]]:
    """For the state, and for the helpers."""
    nodes = nodes_of(root)
    kept = {*_looked_up(nodes), "__init__", "__dict__"}

    def shortened(places: list[_Place]) -> dict[str, str]:
        names = {getattr(*place) for place in places}
        supply = (name for name in ALL_FREE_NAMES if name not in names | kept)
        return dict(zip(sorted(names - kept - set(ALL_FREE_NAMES)), supply, strict=False))

    return shortened(_on_state(nodes)), shortened(_on_helpers(nodes))


def _looked_up(nodes: Sequence[ast.AST]) -> Iterator[str]:
    """The names that the code gives as texts."""
    for node in nodes:
        match node:
            case ast.Call(ast.Name(name) | ast.Attribute(_, name), arguments) if name in _LOOKUPS:
                yield from (str(a.value) for a in arguments if isinstance(a, ast.Constant))
    for pairs in _stored_pairs(nodes):
        yield from " ".join(ast.literal_eval(pairs)).replace("=", " ").split()


def _on_state(nodes: Sequence[ast.AST]) -> list[_Place]:
    return list(_attributes(nodes, _STATE))


def _on_helpers(nodes: Sequence[ast.AST]) -> list[_Place]:
    places = list(_attributes(nodes, _HELPERS))
    for node in nodes:
        if isinstance(node, ast.ClassDef) and node.name in _HELPER_CLASSES:
            places += _attributes(ast.walk(node), ("self",))
            places += ((each, "name") for each in node.body if isinstance(each, ast.FunctionDef))
    return places


def _attributes(nodes: Iterable[ast.AST], owners: tuple[str, ...]) -> Iterator[_Place]:
    for node in nodes:
        match node:
            case ast.Attribute(ast.Name(owner) | ast.Attribute(_, owner)) if owner in owners:
                yield node, "attr"


def _stored_pairs(nodes: Iterable[ast.AST]) -> Iterator[ast.List]:
    for node in nodes:
        match node:
            case ast.FunctionDef(name, body=[*_, ast.Return(ast.List() as pairs)]):
                if name == _PAIRS:
                    yield pairs
