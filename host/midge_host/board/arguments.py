"""The data of a `new` request: an optimizer's arguments. See docs/protocol.md."""

import math
import re
from typing import Any

from midge.core.exact import to_json
from midge.core.state import State

from .frames import pack_reals


def write_arguments(
    checked: State, bounds: Any, algorithm: str, seed: int, options: dict[str, Any], width: int
) -> bytes:
    """`checked` is a state that was made from the same arguments, so all of them are sound."""
    words = [algorithm, str(checked.budget), str(seed), str(int(checked.noisy))]
    words += [named_value(name, _simplest(value), width) for name, value in options.items()]
    data = bytearray(" ".join(words).encode() + b"\n")
    for i in range(checked.size):
        start = checked.x0[i] if checked.has_x0 else math.nan
        data.append(0 if checked.plain else checked.scale[i])
        data += pack_reals([float(bounds[i][0]), float(bounds[i][1]), start], width)
    return bytes(data)


def write_json_arguments(arguments: dict[str, Any]) -> bytes:
    """The recipe of protocol 2, which holds any of them. They must be sound."""
    options = {name: _simplest(value) for name, value in (arguments["options"] or {}).items()}
    return to_json(_plain({**arguments, "options": options}))


def _plain(given: Any) -> Any:
    """Lists for all sequences, and Python's own numbers for NumPy's."""
    given = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(given, dict):
        return {name: _plain(item) for name, item in given.items()}
    if given is None or isinstance(given, str | int):
        return given
    return [_plain(item) for item in given] if hasattr(given, "__len__") else float(given)


def named_value(name: str, value: Any, width: int) -> str:
    if isinstance(value, str):
        is_word = re.fullmatch(r"[\w.+-]+", value, re.ASCII)
        return f"{name}:s:{value}" if is_word else f"{name}:t:{value.encode().hex()}"
    if isinstance(value, int):
        return f"{name}:i:{value}"
    return f"{name}:f:{pack_reals([value], width).hex()}"


def _simplest(option: Any) -> Any:
    """A whole number goes as an integer, which every type of option takes and float32 may not."""
    return option if isinstance(option, str) or option != int(option) else int(option)
