"""The stencil's model of the cost: n directions, along each of which it curves alike.

The BFGS update in product form (Brodlie, Gourlay and Greenstadt 1973) turns the directions until
they are conjugate. Without room for n vectors they stay the axes, and each update serves one step
only, which makes the method one of conjugate gradients.

Steps and slopes are counted in probes, so the cost's scale drops out.
"""

from math import exp, log, sqrt

from ..core.gate import INF
from ..core.rng import uniform

if False:
    from ..core.maker import Maker
    from ..core.state import State, Vector


def setup(s: "State", make: "Maker") -> None:
    turning = make.option("turning", s.n <= 20)
    if turning and s.n > 300:
        raise ValueError("the option turning takes up to 300 variables, not %d" % s.n)
    s.row = s.n if turning else 1  # the numbers that a direction takes
    s.basis = make.vector(0.0, s.n * s.row)
    s.slope = make.vector()
    s.old_slope = make.vector()
    s.move = make.vector()  # the Newton step; once taken, the part that was
    s.heading = s.bend = make.vector()  # that step in the unit box; before it, the curvatures
    s.fall = 0.0  # of the cost over the whole step, if the slope held
    s.longest = s.typical = 0.0  # of the step's parts
    s.fresh = True


def reset(s: "State") -> None:
    """Take the axes, at lengths that differ a little from seed to seed."""
    for i in range(s.n * s.row):
        s.basis[i] = 0.0
    for i in range(s.n):
        s.basis[i * s.row + i % s.row] = 1.0 - 0.25 * uniform(s)
        s.move[i] = 0.0
    s.fresh = True


def direction(s: "State", i: int, out: "Vector") -> None:
    for j in range(s.n):
        out[j] = s.basis[i * s.n + j] if s.turning else s.basis[i] if i == j else 0.0


def measure(s: "State", i: int, ahead: float, behind: float) -> None:
    """Take the rises of the cost at a direction's two probes."""
    if ahead and behind and ahead + behind < INF:
        s.slope[i] = 0.5 * (ahead - behind)
        s.bend[i] = ahead + behind
    else:  # a bound, a plateau or a failure: go only where a probe has gained
        s.slope[i] = min(ahead, 0.0) - min(behind, 0.0)
        s.bend[i] = 0.0


def plan(s: "State") -> bool:
    """Learn from the probes and set the Newton step. Return whether there is one."""
    curvature = _even_out(s)
    if not 0.0 < curvature < INF:
        return False
    n = s.n
    slope, move = s.slope, s.move
    turn = s.old_slope  # first the change of slope y, then the update's v
    for i in range(n):
        turn[i] = (slope[i] - turn[i]) / curvature
    square, bent = _dot(s, move, move), _dot(s, move, turn)
    learns = square * bent > 1e-30 and bent * bent > 1e-6 * square * _dot(s, turn, turn) > 0.0
    for i in range(n):
        turn[i] = move[i] / sqrt(square * bent) - turn[i] / bent if learns else 0.0
    along = _dot(s, move, slope)
    if s.turning:
        _combine(s, move, s.heading)
        for i in range(n):
            slope[i] += turn[i] * along
            for j in range(n):
                s.basis[i * n + j] += turn[i] * s.heading[j]
            move[i] = -slope[i] / curvature
    else:
        across = _dot(s, turn, slope) + along * _dot(s, turn, turn)
        for i in range(n):
            move[i] = -(slope[i] + turn[i] * along + move[i] * across) / curvature
    _combine(s, move, s.heading)
    s.fall = -_dot(s, move, slope)
    s.typical = sqrt(_dot(s, move, move) / n)
    s.longest = 0.0
    for i in range(n):
        s.longest = max(s.longest, abs(move[i]))
    return 0.0 < s.typical < INF


def advance(s: "State", share: float, factor: float) -> None:
    """A share of the step was taken, and the next probes are wider by a factor."""
    s.width *= factor
    for i in range(s.n):
        s.old_slope[i] = s.slope[i] * factor
        s.move[i] = s.move[i] * share / factor if share else 0.0


def _even_out(s: "State") -> float:
    """Stretch the directions towards their mean curvature, and return that."""
    logs = steepest = 0.0
    count = 0
    for i in range(s.n):
        steepest = max(steepest, abs(s.slope[i]))
        if s.bend[i] > 0.0:
            logs += log(s.bend[i])
            count += 1
    if not count:
        return 0.25 * steepest
    logs /= count
    for i in range(s.n):
        if s.bend[i] > 0.0:  # fully at first; later by half, as BFGS knows better
            power = (0.5 if s.fresh else 0.25) * (logs - log(s.bend[i]))
            stretch = exp(min(max(power, -3.4), 3.4))
            s.slope[i] *= stretch
            s.old_slope[i] *= stretch
            s.move[i] /= stretch
            for j in range(i * s.row, (i + 1) * s.row):
                s.basis[j] *= stretch
    s.fresh = False
    half = exp(0.5 * logs)  # the whole might raise OverflowError
    return half * half


def _dot(s: "State", a: "Vector", b: "Vector") -> float:
    total = 0.0
    for i in range(s.n):
        total += a[i] * b[i]
    return total


def _combine(s: "State", weights: "Vector", out: "Vector") -> None:
    n = s.n
    for j in range(n):
        if s.turning:
            total = 0.0
            for i in range(n):
                total += weights[i] * s.basis[i * n + j]
            out[j] = total
        else:
            out[j] = weights[j] * s.basis[j]
