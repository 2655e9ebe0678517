"""What an algorithm's `setup` gets its vectors and its options from."""

from .bounds import vector
from .checks import flag, number, whole

if False:
    from typing import Any

    from .state import State, Vector


class Maker:
    def __init__(self, s: "State", options: "dict[str, Any] | None") -> None:
        if not (options is None or isinstance(options, dict)):
            raise ValueError("options must be a dict, not %r" % (options,))
        self.state = s
        self.options = options or {}
        self.known: list[str] = []
        self.algorithm = ""
        self.restart = ""  # as in the catalog

    def vector(self, fill: float = 0.0, size: "int | None" = None) -> "Vector":
        """A new slot, or `size` numbers."""
        return vector(self.state.n if size is None else size, fill)

    def option(self, name: str, default: "Any", low: "Any" = 0, high: "Any" = 0) -> "Any":
        """Store the user's option, or its default, as the field `name`, and return it.

        The default gives the type. A tuple lists choices, the default first; its index is stored.
        """
        self.known.append(name)
        what = "the option " + name
        value = self.options.get(name, default)
        if isinstance(default, tuple):
            if value is not default and value not in default:
                raise ValueError("%s must be one of %r, not %r" % (what, default, value))
            value = 0 if value is default else default.index(value)
        elif isinstance(default, bool):
            value = flag(value, what)
        elif isinstance(default, int):
            value = whole(value, what, low, high)
        else:
            value = number(value, what)
            if not low <= value <= high:
                raise ValueError("%s must be from %r to %r, not %r" % (what, low, high, value))
        setattr(self.state, name, value)
        return value

    def refuse_unknown(self) -> None:
        for name in self.options:
            if name not in self.known:
                raise ValueError(
                    "unknown option %r: %s takes %s"
                    % (name, self.algorithm, ", ".join(self.known) or "no options at all")
                )
