"""Which columns are the output, the reading and the setpoint.

Names come first and shapes second. A guess with a runner-up is warned of, and a tie is refused.
"""

from dataclasses import dataclass

from ..errors import MidgeError
from . import shapes
from .column import Column, listed
from .names import Role, channel_of, role_of

_CLEARLY = 2.0  # times as abrupt as the reading, for a column to be the output by its shape
_LOG_IT = (
    "Log the output too (the PWM, power or voltage that drives the rig) while it makes a step, "
    "or name its column with --output."
)


@dataclass(frozen=True)
class Roles:
    output: Column
    reading: Column
    setpoint: Column | None
    warnings: list[str]


def find_roles(columns: list[Column], output: Column | None, reading: Column | None) -> Roles:
    """`columns` are all but the times. `output` and `reading` are the user's choices."""
    groups: dict[Role, list[Column]] = {role: [] for role in Role}
    for column in columns:
        if column not in (output, reading):
            role = role_of(column.name)
            groups[Role.READING if role is Role.TIME else role].append(column)
    open_ = groups[Role.EITHER] + groups[Role.UNKNOWN] + groups[Role.INDEX]
    goals, warnings = groups[Role.SETPOINT], list[str]()
    readings = [reading] if reading else list(filter(shapes.varies, groups[Role.READING]))
    if not readings and groups[Role.READING]:
        readings = groups[Role.READING][:1]  # a stuck sensor, of which the fit will speak
    named = _driven(groups[Role.OUTPUT])
    if not readings:
        readings = _smoothest(open_, [] if output or named else open_)
        if readings and len(open_) > 1 and (output or named):
            readings = [each for each in open_ if each in readings or not _is_held(each)]
    if not readings:
        raise MidgeError(
            f"Found no reading among {listed(columns)}. Name its column with --reading."
        )
    open_ = [column for column in open_ if column not in readings]
    if not output:
        followed = [
            each
            for each in open_
            if _is_held(each) and any(shapes.is_followed(each, other) for other in readings)
        ]
        unnamed = _driven([column for column in open_ if column not in followed])
        if named and (shapes.varies(named[0]) or not any(map(_steps, unnamed))):
            output = _only(named, "output", warnings)
        else:
            output = _output_by_shape(unnamed, goals + followed, columns, readings, warnings)
        goals = goals + followed
        twins = [each for each in open_ if each is not output and shapes.same_signal(each, output)]
        _mention(output, twins, "output", warnings)
        open_ = [column for column in open_ if column not in (output, *twins, *followed)]
    elif role_of(output.name) is Role.SETPOINT:
        warnings.append(
            f"{output} looks like a setpoint. If it is, the model is of the whole closed loop, "
            "and these gains are not for its controller."
        )
    if not reading:
        reading = _reading(readings, output, warnings)
        _mention(reading, [each for each in open_ if not _is_held(each)], "reading", warnings)
    goals.sort(key=lambda goal: channel_of(goal.name) != channel_of(reading.name))
    goals = [goal for goal in goals if shapes.is_followed(goal, reading)]
    return Roles(output, reading, goals[0] if goals else None, warnings)


def _driven(columns: list[Column]) -> list[Column]:
    """Those that change; failing that, those that are on; failing that, all."""
    on = [column for column in columns if shapes.known(column).any()]
    return list(filter(shapes.varies, columns)) or on or columns


def _is_held(column: Column) -> bool:
    return not shapes.varies(column) or _steps(column)


def _steps(column: Column) -> bool:
    values = shapes.known(column)
    return shapes.abruptness(column) > 0.1 and (values[1:] == values[:-1]).mean() > 0.5


def _smoothest(columns: list[Column], outputs: list[Column]) -> list[Column]:
    """Those that could respond to the most abrupt of the `outputs`, or to a named one."""
    moving = list(filter(shapes.varies, columns))
    moving = [each for each in moving if not shapes.is_noise(each)] or moving
    if len(moving) < 2:
        return moving
    sharpest = max(map(shapes.abruptness, outputs or moving))
    if not any(map(_is_held, outputs)) and len(moving) > 2:
        return moving
    smooth = [each for each in moving if _CLEARLY * shapes.abruptness(each) < sharpest]
    if any(map(_steps, outputs)) or len(smooth) == 1:
        return smooth or moving
    return moving


def _output_by_shape(
    candidates: list[Column],
    goals: list[Column],
    columns: list[Column],
    readings: list[Column],
    warnings: list[str],
) -> Column:
    candidates = [each for each in candidates if shapes.varies(each) or not goals]
    if (
        not candidates
        and len(readings) > 1
        and not any(role_of(r.name) is Role.READING for r in readings)
    ):
        raise MidgeError(
            f"Cannot tell the output from the reading among {listed(readings)}. "
            "Name them with --output and --reading."
        )
    if not candidates:
        why = f"{goals[0]} is a setpoint" if goals else f"it has only {listed(columns)}"
        why += ", by the way the reading goes to it" * bool(goals and not goals[0].name)
        raise MidgeError(f"The log has no output column: {why}.\n{_LOG_IT}")
    output = _only(candidates, "output", warnings)
    if role_of(output.name) is not Role.EITHER or not _is_held(output):
        if goals and not _is_held(output) and _is_error(output, goals[0], readings[0]):
            raise MidgeError(f"The log has no output column: {output} is the error.\n{_LOG_IT}")
        warnings.append(
            f"Took {output} for the output, by its shape. If it is not what drives the rig, "
            "name that with --output."
        )
    return output


def _is_error(column: Column, goal: Column, reading: Column) -> bool:
    return shapes.same_signal(column, Column(0, "", goal.values - reading.values))


def _reading(readings: list[Column], output: Column, warnings: list[str]) -> Column:
    channel = channel_of(output.name)
    likely = [each for each in readings if channel and channel_of(each.name) == channel]
    likely = likely or [each for each in readings if not shapes.is_noise(each)] or readings
    reading = _only(likely, "reading", warnings)
    _mention(reading, [each for each in readings if each not in likely], "reading", warnings)
    return reading


def _only(candidates: list[Column], role: str, warnings: list[str]) -> Column:
    first, *others = candidates
    if not all(shapes.same_signal(first, other) for other in others):
        raise MidgeError(
            f"The {role} could be {listed(candidates, 'or')}. Choose one with --{role}."
        )
    _mention(first, others, role, warnings)
    return first


def _mention(chosen: Column, others: list[Column], role: str, warnings: list[str]) -> None:
    if others:
        warnings.append(
            f"Took {chosen} for the {role}, and the gains are in its units. "
            f"For {listed(others, 'or')}, use --{role}."
        )
