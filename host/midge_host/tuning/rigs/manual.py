"""Trials that a person runs."""

import math
import re
import sys
from collections.abc import Callable, Mapping, Sequence

from ..parameter import Parameter, Values, show_values
from . import Outcome


class ManualRig:
    def __init__(
        self,
        parameters: Mapping[str, Parameter],
        say: Callable[[str], None],
        required: Sequence[str] = (),
    ) -> None:
        self._parameters = parameters
        self._say = say
        self._required = required

    def run(self, number: int, values: Values) -> Outcome:
        self._say(f"\nTrial {number}. Set:\n  " + show_values(self._parameters, values, "\n  "))
        numbers = []
        for name in ("Cost", *self._required):
            reply = self._ask(name)
            if reply.cost is None:
                return reply
            numbers.append(reply.cost)
        return Outcome(numbers[0], measures=dict(zip(self._required, numbers[1:], strict=True)))

    def _ask(self, name: str) -> Outcome:
        while True:
            print(f'{name}, "fail" or "quit": ', end="", file=sys.stderr, flush=True)
            line = sys.stdin.readline()
            if not line or line.strip().lower() == "quit":
                self._say("")
                raise KeyboardInterrupt
            try:
                return parse_reply(line)
            except ValueError as error:
                self._say(str(error))

    def await_safe(self) -> None:
        """The person sees to that."""

    def stop(self) -> None:
        """Likewise."""

    def close(self) -> None:
        self._say("The rig may still have a trial's values. Set the ones that you mean to keep.")


def parse_reply(line: str) -> Outcome:
    text = line.strip().lstrip("\ufeff")
    if failure := re.fullmatch(r"fail(?:ed)?\b[\s:,]*(.*)", text, re.IGNORECASE):
        return Outcome(None, failure[1] or "marked as failed")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(f"Is that {text.replace(',', '')} or {text.replace(',', '.')}? Type one.")
    try:
        cost = float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        cost = math.nan
    if not math.isfinite(cost):
        raise ValueError('Type a number such as 1.25, or "fail" and perhaps a reason.')
    return Outcome(cost)
