"""Take up a checkpoint, if it is of the same run. A board unloads this afterwards."""

from ..core.exact import decoded

if False:
    from typing import Any


def checked_notes(notes: "dict[str, Any]", settings: "dict[str, Any]", budget: int) -> "Any":
    """Return the notes with their floats restored."""
    for name in list(notes["settings"]) + list(settings):
        stored = notes["settings"].get(name)
        if not _same(stored, settings.get(name)):
            raise ValueError(
                "the checkpoint is of a run with %s = %r: delete it to start again" % (name, stored)
            )
    if budget < notes["budget"]:
        raise ValueError("the checkpoint is of a run with a larger budget: it can only rise")
    for name in "standings", "rules":
        notes[name] = decoded(notes.get(name))
    return notes


def _same(stored: "Any", given: "Any") -> bool:
    """Compare settings loosely, since they went through JSON as they are."""
    if isinstance(stored, dict) and isinstance(given, dict):
        return set(stored) == set(given) and all(_same(stored[k], given[k]) for k in stored)
    if isinstance(stored, list) and isinstance(given, (list, tuple)):
        return len(stored) == len(given) and all(map(_same, stored, given))
    if isinstance(stored, float) and isinstance(given, (int, float)):
        return abs(stored - given) <= 2e-6 * abs(stored)
    return stored == given
