"""An algorithm with its options, written as one label: `cde:crossover=binomial:rate=0.5`."""

import contextlib
import re
from collections.abc import Iterable
from typing import Any

from .. import names


def parse_labels(texts: Iterable[str]) -> list[str]:
    """Return each label once, in its one proper spelling. `all` is every portable algorithm."""
    labels: list[str] = []
    for word in re.split(r"[,\s]+", re.sub(r"\s*([:=])\s*", r"\1", ",".join(texts))):
        if labels and "=" in word.partition(":")[0] and ":" in labels[-1]:
            labels[-1] += ":" + word  # cde:weight=0.7,rate=0.5
        elif word.lower() == "all":
            labels += names.METHODS
        elif word:
            labels.append(word)
    if not labels:
        raise ValueError("Name at least one algorithm. See: midge algorithms")
    return list(dict.fromkeys(_join(*split_label(label)) for label in labels))


def split_label(label: str) -> tuple[str, dict[str, Any]]:
    name, *pairs = label.split(":")
    options: dict[str, Any] = {}
    for pair in pairs:
        key, _, text = pair.lower().partition("=")
        if not (key.isidentifier() and text) or key in options:
            raise ValueError(f"In {label!r}, write each option once, as :name=value")
        options[key] = _value(text)
    return _proper_name(name), options


def is_portable(name: str) -> bool:
    return name not in names.HOST_ONLY


def _proper_name(name: str) -> str:
    if proper := names.proper_name(name):
        return proper
    raise ValueError(f"Unknown algorithm {name!r}. Use all, or any of: {', '.join(names.ALL)}")


def _value(text: str) -> Any:
    with contextlib.suppress(ValueError):
        number = float(text)
        return int(number) if number.is_integer() and abs(number) < 1e15 else number
    return {"true": True, "false": False}.get(text, text)


def _join(name: str, options: dict[str, Any]) -> str:
    return ":".join([name, *(f"{key}={options[key]}".lower() for key in sorted(options))])
