"""A PID controller for a loop with a fixed period. It needs nothing else of Midge.

pid = PID(kp=0.08, ki=0.002, kd=0.3, period=1.0, output=(0, 1))
while True:
    write(pid.update(200, read()))  # once a period
"""

if False:
    from collections.abc import Sequence

FILTER_RATIO = 8  # the derivative's filter has a time constant of kd / kp over this


class PID:
    """Parallel form, per second: output = kp·e + ki·∫e dt − kd·d(reading)/dt, within `output`.

    The gains of a plant that acts in reverse, such as a cooler, are all negative. The derivative
    is of the filtered reading, so a new setpoint gives it no kick. The integral does not wind up.
    """

    def __init__(
        self, kp: float, ki: float, kd: float, period: float, output: "Sequence[float]"
    ) -> None:
        self._period = _finite(period, "period")
        if self._period <= 0.0:
            raise ValueError("period must be above 0 seconds, not %r" % period)
        if not isinstance(output, (tuple, list)) or len(output) != 2:
            raise ValueError("output must be (low, high), not %r" % (output,))
        self._low, self._high = (_finite(end, "each end of output") for end in output)
        if self._low >= self._high:
            raise ValueError("output must be (low, high) with low below high, not %r" % (output,))
        self.reset()
        self._gains = (0.0, 0.0, 0.0)
        self.gains = (kp, ki, kd)

    def reset(self, output: "float | None" = None) -> None:
        """Forget the past. To take over without a bump, give the `output` that is in force."""
        self._takes_over = output is not None
        start = 0.0 if output is None else _finite(output, "output")
        self._output = self._integral = self._within_range(start)
        self._reading: float | None = None
        self._error = self._derivative = 0.0

    def update(self, setpoint: float, reading: "float | None") -> float:
        """Return the next output. It stays as it was if `reading` is None, NaN or infinite."""
        if reading is None:
            return self._output
        kp, ki, _ = self._gains
        error = setpoint - reading
        change = 0.0 if self._reading is None else reading - self._reading
        derivative = self._memory * self._derivative - self._per_change * change
        direct = kp * error + derivative
        step = ki * self._period * error
        if (direct + step) * 0.0 != 0.0:  # also where the arithmetic has overflowed
            self._reading = None
            return self._output
        integral = self._integral
        # The integral moves only as far as the output can follow it.
        if self._takes_over:
            self._takes_over = False
            integral = self._output - direct
        elif step > 0.0:
            integral = max(integral, min(integral + step, self._high - max(direct, 0.0)))
        else:
            integral = min(integral, max(integral + step, self._low - min(direct, 0.0)))
        self._integral, self._derivative = integral, derivative
        self._reading, self._error = reading, error
        self._output = self._within_range(direct + integral)
        return self._output

    @property
    def gains(self) -> "tuple[float, float, float]":
        """(kp, ki, kd). Setting them while the loop runs gives the output no bump."""
        return self._gains

    @gains.setter
    def gains(self, gains: "Sequence[float]") -> None:
        kp, ki, kd = (_finite(gain, "each of kp, ki and kd") for gain in gains)
        if min(kp, ki, kd) < 0.0 < max(kp, ki, kd):
            raise ValueError("kp, ki and kd must have one sign, not %r" % ((kp, ki, kd),))
        if ki and self._low < self._output < self._high:  # with no ki, the shift would stay
            self._integral += (self._gains[0] - kp) * self._error
        lag = kd / kp / FILTER_RATIO if kp else 0.0
        self._memory = lag / (lag + self._period)
        self._per_change = kd / (lag + self._period)
        self._gains = (kp, ki, kd)

    def _within_range(self, output: float) -> float:
        return min(max(output, self._low), self._high)


def _finite(value: float, name: str) -> float:
    try:
        if (value - value) == 0:
            return float(value)
    except (TypeError, OverflowError):
        pass
    raise ValueError("%s must be a finite number, not %r" % (name, value))
