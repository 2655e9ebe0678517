"""The one file that a run's trials depend on: a JSON object to a line, only ever added to."""

import contextlib
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

from pydantic import TypeAdapter

from ..errors import MidgeError
from .events import Event

_EVENT: TypeAdapter[Event] = TypeAdapter(Event)


class Journal:
    """Each event, read or added, goes to `apply`, which raises ValueError if it makes no sense."""

    def __init__(self, path: Path, apply: Callable[[Event], None]) -> None:
        self._path = path
        self._apply = apply
        self._end = 0  # of the last whole event; what follows is a torn line or reserved space
        self._unended = False
        lines = path.read_bytes().splitlines(keepends=True) if path.exists() else []
        for number, line in enumerate(lines, 1):
            try:
                if text := line.decode("utf-8-sig").strip(" \r\n\0"):
                    apply(_EVENT.validate_json(text))
            except ValueError:
                if any(later.strip(b" \r\n\0") for later in lines[number:]):
                    raise MidgeError(
                        f"{path} is damaged at line {number}.\n"
                        "Restore it from a backup, or delete that line and all after it."
                    ) from None
                break
            if text or line.endswith(b"\n"):
                self._end += len(line)
                self._unended = not line.endswith(b"\n")

    def reserve(self, size: int) -> None:
        """Claim room for the next event, so that a full disk shows before a trial, not after."""
        with self._synced() as file:
            file.write(b" " * size)

    def append(self, event: Event) -> None:
        """An event that is in the file takes effect, even if the disk then cannot vouch for it."""
        line = b"\n" * self._unended + event.model_dump_json().encode() + b"\n"
        with self._synced() as file:
            file.write(line)
            file.flush()
            self._end += len(line)
            self._unended = False
            self._apply(event)

    @contextlib.contextmanager
    def _synced(self) -> Iterator[IO[bytes]]:
        try:
            with self._path.open("r+b" if self._path.exists() else "wb") as file:
                file.seek(self._end)
                yield file
                file.truncate()
                os.fsync(file.fileno())
        except OSError as error:
            raise MidgeError(f"Cannot write {self._path}: {error.strerror}.") from error
