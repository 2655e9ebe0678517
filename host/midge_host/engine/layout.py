"""A portable state as a C struct.

Scalars become fields and vectors become bare pointers, so `s.elite[i]` reads the same on both
sides, one compilation serves every n, and compiled steps count no references.
"""

import ctypes
from array import array
from functools import cache
from typing import Any

from midge.core.state import State

Layout = tuple[tuple[str, str], ...]  # (field name, kind), in memory order

_C_TYPES: dict[str, Any] = {
    "bool": ctypes.c_bool,
    "int": ctypes.c_int64,
    "float": ctypes.c_double,
    "d": ctypes.c_void_p,  # a vector's kind is its typecode
    "B": ctypes.c_void_p,
}


class Struct:
    """Holds a state's scalars while compiled code runs. The vectors stay the state's own."""

    def __init__(self, state: State) -> None:
        values = sorted(vars(state).items())
        self.layout: Layout = tuple((name, _kind(value)) for name, value in values)
        self.fields: Any = _structure(self.layout)(
            *(v.buffer_info()[0] if isinstance(v, array) else v for _, v in values)
        )
        self.address = ctypes.addressof(self.fields)

    def copy_to(self, state: State) -> None:
        for name, value in vars(state).items():
            if not isinstance(value, array):
                setattr(state, name, getattr(self.fields, name))


class LiveState:
    """A state as compiled code has it now, for interpreted code to read and write."""

    def __init__(self, state: State, struct: Struct) -> None:
        vars(self).update({name: v for name, v in vars(state).items() if isinstance(v, array)})
        vars(self)["_fields"] = struct.fields

    def __getattr__(self, name: str) -> Any:
        return getattr(self._fields, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._fields, name, value)


def offset_of(layout: Layout, name: str) -> int:
    return int(getattr(_structure(layout), name).offset)


def _kind(value: object) -> str:
    return value.typecode if isinstance(value, array) else type(value).__name__


@cache
def _structure(layout: Layout) -> type[ctypes.Structure]:
    fields = [(name, _C_TYPES[kind]) for name, kind in layout]
    return type("Fields", (ctypes.Structure,), {"_fields_": fields})
