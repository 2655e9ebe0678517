"""Which columns are the output, the reading and the setpoint.

Names come first and shapes second. A guess with a runner-up is warned of, and a tie is refused.
"""

from dataclasses import dataclass

from ..errors import MidgeError
from . import shapes
from .column import Column, listed
from .names import Role, channel_of, role_of

_CLEARLY = 2.0  # times as abrupt as the reading, for a column to be the output by its shape


@dataclass(frozen=True)
class Roles:
    output: Column
    reading: Column
    setpoint: Column | None
    warnings: list[str]


def find_roles(columns: list[Column], output: Column | None, reading: Column | None) -> Roles:
    """`columns` are all but the times. `output` and `reading` are the user's choices."""

    def named(*roles: Role) -> list[Column]:
        return [c for c in columns if c not in (output, reading) and role_of(c.name) in roles]

    warnings: list[str] = []
    goals, unclear = named(Role.SETPOINT), named(Role.EITHER, Role.UNKNOWN, Role.INDEX)
    outputs = [output] if output else _driven(named(Role.OUTPUT))
    readings = [reading] if reading else _driven(named(Role.READING, Role.TIME))  # T is no time
    copies = [each for each in unclear if outputs and shapes.same_signal(each, outputs[0])]
    unclear = [each for each in unclear if each not in copies]
    readings = readings or _readings_by_shape(unclear, goals, bool(outputs))
    if not readings:
        raise MidgeError(f"Found no reading among {listed(columns)}. Name it with --reading.")
    unclear = [each for each in unclear if each not in readings]
    goals += [each for each in unclear if shapes.is_held(each) and _followers(readings, [each])]
    errors = [each for each in unclear if any(shapes.is_error(each, g, readings[0]) for g in goals)]
    unclear = [each for each in unclear if each not in goals + errors]

    if output and role_of(output.name) is Role.SETPOINT:
        warnings.append(
            f"{output} looks like a setpoint. If it is, the model is of the whole closed loop, "
            "and these gains are not for its controller."
        )
    elif not output:
        if outputs and (shapes.varies(outputs[0]) or not any(map(shapes.steps, unclear))):
            output = _only(_on_channel(outputs, reading) or outputs, "output", warnings)
            _mention(output, copies, "output", warnings)
        elif candidates := [each for each in _driven(unclear) if shapes.varies(each) or not goals]:
            output = _output_by_shape(candidates, warnings)
        else:
            raise _no_output(columns, goals, readings)
    if not reading:
        reading = _reading(readings, output, warnings)
        others = [c for c in unclear if not (shapes.is_held(c) or shapes.same_signal(c, output))]
        _mention(reading, [each for each in others if each is not output], "reading", warnings)
    drives = [each for each in named(Role.OUTPUT) if not shapes.same_signal(each, output)]
    if drives := list(filter(shapes.varies, drives)):
        warnings.append(f"The model leaves out {listed(drives)}, which may also move the reading.")
    goals.sort(key=lambda goal: channel_of(goal.name) != channel_of(reading.name))
    setpoint = next((goal for goal in goals if shapes.is_followed(goal, reading)), None)
    return Roles(output, reading, setpoint, warnings)


def _driven(columns: list[Column]) -> list[Column]:
    """Those that change; failing that, those that are on; failing that, all."""
    on = [column for column in columns if shapes.known(column).any()]
    return list(filter(shapes.varies, columns)) or on or columns


def _followers(columns: list[Column], goals: list[Column]) -> list[Column]:
    return [c for c in columns if any(c is not g and shapes.is_followed(g, c) for g in goals)]


def _readings_by_shape(
    columns: list[Column], goals: list[Column], has_output: bool
) -> list[Column]:
    moving = list(filter(shapes.varies, columns))
    held = list(filter(shapes.is_held, columns))
    if len(followers := _followers([c for c in moving if c not in held], goals + held)) == 1:
        return followers
    if has_output or len(moving) < 2:
        return [each for each in moving if each not in held] or moving
    if not held and len(moving) > 2:
        return moving
    sharpest = max(map(shapes.abruptness, moving))
    smooth = [each for each in moving if _CLEARLY * shapes.abruptness(each) < sharpest]
    return (smooth or moving) if len(smooth) == 1 or any(map(shapes.steps, held)) else moving


def _output_by_shape(candidates: list[Column], warnings: list[str]) -> Column:
    said = [each for each in candidates if role_of(each.name) is Role.EITHER] or candidates
    output = _only(said, "output", warnings)
    _mention(output, [each for each in candidates if each not in said], "output", warnings)
    if role_of(output.name) is not Role.EITHER or not shapes.is_held(output):
        warnings.append(
            f"Took {output} for the output, by its shape. If it is not what drives the rig, "
            "name that with --output."
        )
    return output


def _no_output(columns: list[Column], goals: list[Column], readings: list[Column]) -> MidgeError:
    if len(readings) > 1 and not any(role_of(each.name) is Role.READING for each in readings):
        return MidgeError(
            f"Cannot tell the output from the reading among {listed(readings)}. "
            "Name them with --output and --reading."
        )
    why = f"{goals[0]} is a setpoint" if goals else f"it has only {listed(columns)}"
    if goals and role_of(goals[0].name) is not Role.SETPOINT:
        why += ", by the way the reading goes to it"
    return MidgeError(
        f"The log has no output column: {why}.\nLog the output too (the PWM, power or voltage "
        "that drives the rig) while it makes a step, or name its column with --output."
    )


def _on_channel(columns: list[Column], partner: Column | None) -> list[Column]:
    channel = channel_of(partner.name) if partner else ""
    return [each for each in columns if channel and channel_of(each.name) == channel]


def _reading(readings: list[Column], output: Column, warnings: list[str]) -> Column:
    likely = _on_channel(readings, output)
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
