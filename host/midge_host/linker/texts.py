"""Move a module's texts into a file, so that they take no heap when they are not in use.

MicroPython's collector takes any word that looks like an address for a pointer, be it a stale one
on the stack or four bytes of the user's bytecode. Each function points to all the constants of its
module, and no program can empty that table. So a module that is unloaded must have few. Its texts
become globals, which can be emptied, and its messages are read only when they are raised.
"""

import ast
from collections.abc import Callable
from pathlib import Path

from .short_names import ALL_FREE_NAMES, shorten_globals

TEXTS = Path("midge/texts.txt")

_READER = f"""
def _read_text(start, count):
    with open("%s/{TEXTS.name}" % __import__("midge").__path__) as file:
        file.seek(start)
        text = file.read(count)
    return text
"""
_SEPARATOR = "*"  # a string that every firmware holds
_LONG = 100  # characters


class Texts:
    """Collects the texts of any number of modules in `content`."""

    def __init__(self) -> None:
        self.content = ""

    def take_all(self, source: str) -> str:
        """For a module that is unloaded."""
        names: dict[str, str] = {}  # by their texts

        def stand_in(text: str, is_raised: bool) -> str:
            if is_raised or len(text) > _LONG:  # as a global it would be held all through set-up
                return self._reading(text)
            return names.setdefault(text, f"_text{len(names)}")

        source = _Replacer(stand_in).apply(source)
        if names:
            reading = self._reading(_SEPARATOR.join(names))
            source = f"[{', '.join(names.values())}] = {reading}.split({_SEPARATOR!r})\n{source}"
        return shorten_globals(_READER + source, ["_read_text", *names.values()], is_door=False)

    def take_long(self, source: str) -> str:
        """For a module that stays. Each long text is read whenever it is used."""
        replacer = _Replacer(
            lambda text, _: self._reading(text) if len(text) > _LONG else repr(text)
        )
        return shorten_globals(_READER + replacer.apply(source), ["_read_text"], is_door=False)

    def _reading(self, text: str) -> str:
        if text not in self.content:
            self.content += text + "\n"
        return f"_read_text({self.content.index(text)}, {len(text)})"


class _Replacer(ast.NodeTransformer):
    """Puts the expression that `stand_in` returns in the place of each text that can be moved."""

    def __init__(self, stand_in: Callable[[str, bool], str]) -> None:
        self._stand_in = stand_in
        self._is_raising = False

    def apply(self, source: str) -> str:
        return ast.unparse(self.visit(ast.parse(source)))

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        text = node.value
        # In ASCII, characters and bytes count alike.
        movable = isinstance(text, str) and text.isascii() and _SEPARATOR not in text
        if not movable or text in ("", *ALL_FREE_NAMES):
            return node
        return ast.parse(self._stand_in(str(text), self._is_raising), mode="eval").body

    def visit_Raise(self, node: ast.Raise) -> ast.AST:
        self._is_raising = True
        self.generic_visit(node)
        self._is_raising = False
        return node

    def generic_visit(self, node: ast.AST) -> ast.AST:
        """The compiler drops docstrings and annotations, so those need no place."""
        match node:
            case ast.Expr(ast.Constant()):
                return node
            case ast.arg():
                node.annotation = None
            case ast.FunctionDef():
                node.returns = None
            case ast.AnnAssign():
                node.annotation = ast.Constant(None)
        return super().generic_visit(node)
