"""Check that the user's functions fit the tuning file, before any trial is spent on them."""

import ast
import inspect
import keyword
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...errors import MidgeError

Keywords = dict[str, str]  # for each parameter, the name under which the function takes it


def check_function(function: Callable[..., Any], name: str, parameters: list[str]) -> Keywords:
    try:
        signature = inspect.signature(function)
    except ValueError:  # a function written in C may not tell
        return {each: each for each in parameters}
    return _check(signature, name, parameters)


def check_definition(
    node: ast.FunctionDef | ast.AsyncFunctionDef, source: str, parameters: list[str]
) -> Keywords:
    """For a file that only a board can import. MicroPython takes names as they are spelt."""
    arguments, argument = node.args, inspect.Parameter
    optional = [False] * (len(arguments.args) - len(arguments.defaults))
    optional += [True] * min(len(arguments.args), len(arguments.defaults))
    optional += [default is not None for default in arguments.kw_defaults]
    taken = [
        argument(each.arg, argument.KEYWORD_ONLY, default=None if spare else argument.empty)
        for each, spare in zip(arguments.args + arguments.kwonlyargs, optional, strict=True)
    ]
    if arguments.kwarg:
        taken.append(argument(arguments.kwarg.arg, argument.VAR_KEYWORD))
    if not node.decorator_list:  # which may change what it takes
        _check(inspect.Signature(taken), node.name, parameters)
    spelt = {
        each.arg: (ast.get_source_segment(source, each) or "").partition(":")[0].strip()
        for each in arguments.args + arguments.kwonlyargs
    }
    return {name: spelt.get(as_python_reads(name), name) for name in parameters}


def lacks_safe(path: Path) -> str:
    return f"Warning: {path.name} has no safe(), so nothing switches the rig off after a trial."


def as_python_reads(name: str) -> str:
    """CPython folds the names in source code, so that a micro sign becomes a Greek mu."""
    return unicodedata.normalize("NFKC", name)


def _check(signature: inspect.Signature, name: str, parameters: list[str]) -> Keywords:
    folded = {each: as_python_reads(each) for each in parameters}
    keywords = {each: key if key in signature.parameters else each for each, key in folded.items()}
    try:
        signature.bind(**dict.fromkeys(keywords.values()))
    except TypeError as error:
        advice = f"Define it as: def {name}({', '.join(parameters)})"
        if reserved := [each for each in parameters if keyword.iskeyword(each)]:
            advice = f"Python reserves the word {reserved[0]}, so give that parameter another name."
        raise MidgeError(f"{name}() does not fit the parameters: {error}.\n{advice}") from None
    return keywords
