"""The data of a `new` request: an optimizer's arguments. See docs/protocol.md."""

import math
from typing import Any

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


def named_value(name: str, value: Any, width: int) -> str:
    if isinstance(value, str):
        return f"{name}:s:{value}"
    if isinstance(value, int):
        return f"{name}:i:{value}"
    return f"{name}:f:{pack_reals([value], width).hex()}"


def _simplest(option: Any) -> Any:
    """A whole number goes as an integer, which every type of option takes and float32 may not."""
    return option if isinstance(option, str) or option != int(option) else int(option)
